// The median of three, in two stages.
module median3 #(parameter W = 8) (input clk, input [W-1:0] a, b, c, output reg [W-1:0] middle);
  reg [W-1:0] low, high;
  always @(posedge clk) begin
    {low, high} <= a < b ? {a, b} : {b, a};
    middle <= c < low ? low : c > high ? high : c;
  end
endmodule
