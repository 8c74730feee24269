// On a white panel of its own, since an image cannot know the colour of the page around it.
#include "engine/io/draw/diagram.hpp"

#include <algorithm>

namespace weft {
namespace {

constexpr std::string_view ink = "#1f2933";
constexpr std::string_view marked_ink = "#c2410c";
constexpr std::string_view one_ink = "#2f81f7";

std::string xml_text(std::string_view text) {
  std::string safe;
  for (const char c : text)
    safe += c == '<' ? "&lt;" : c == '>' ? "&gt;" : c == '&' ? "&amp;" : std::string(1, c);
  return safe;
}

class Svg {
 public:
  Svg(Printer& out, const Diagram& diagram)
      : out_(out),
        diagram_(diagram),
        pitch_(diagram.wires <= 24 ? 20 : 12),
        unit_(diagram.wires <= 24 ? 5 : 3),
        left_(16 + 7 * std::to_string(diagram.wires - 1).size() + (diagram.input.empty() ? 0 : 14)),
        top_(diagram.title.empty() ? 16 : 38) {}

  void draw() {
    const std::size_t width = std::max(x(diagram_.width) + (diagram_.input.empty() ? 12 : 24),
                                       20 + 7 * diagram_.title.size());
    const std::size_t height = y(diagram_.wires - 1) + 16;
    out_.print(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" role="img" font-family="sans-serif" font-size="10">)"
        "\n"
        R"(<rect width="{0}" height="{1}" rx="6" fill="#ffffff"/>)"
        "\n",
        width, height);
    if (!diagram_.title.empty())
      out_.print(R"(<text x="10" y="18" font-size="12" fill="{}">{}</text>)"
                 "\n",
                 ink, xml_text(diagram_.title));
    for (std::size_t wire = 0; wire < diagram_.wires; ++wire) draw_wire(wire);
    for (const Diagram::Stretch& one : diagram_.ones) {
      out_.print(R"(<path d="M{} {}H{}" stroke="{}" stroke-width="3"/>)"
                 "\n",
                 x(one.from), y(one.wire), x(one.to), one_ink);
    }
    for (const Diagram::Bar& bar : diagram_.bars) draw_bar(bar);
    out_.put("</svg>\n");
  }

 private:
  std::size_t x(std::size_t place) const { return left_ + unit_ * place; }
  std::size_t y(std::size_t wire) const { return top_ + pitch_ * wire; }

  void label(std::size_t right, std::size_t baseline, std::string_view colour,
             std::string_view text) {
    out_.print(R"(<text x="{}" y="{}" text-anchor="end" fill="{}">{}</text>)"
               "\n",
               right, baseline, colour, text);
  }

  void draw_wire(std::size_t wire) {
    out_.print(R"(<path d="M{} {}H{}" stroke="#9aa5b1"/>)"
               "\n",
               x(0), y(wire), x(diagram_.width));
    label(left_ - (diagram_.input.empty() ? 6 : 20), y(wire) + 4, "#616e7c", std::to_string(wire));
    if (diagram_.input.empty()) return;
    for (const auto& [right, bit] : {std::pair(left_ - 4, diagram_.input[wire]),
                                     {x(diagram_.width) + 12, diagram_.output[wire]}}) {
      label(right, y(wire) + 4, bit == '1' ? one_ink : ink, {&bit, 1});
    }
  }

  void draw_bar(const Diagram::Bar& bar) {
    const std::string_view colour = bar.marked ? marked_ink : ink;
    const std::size_t at = x(bar.x);
    out_.print(R"(<g fill="{0}"><path d="M{1} {2}V{3}" stroke="{0}" stroke-width="1.5"{4}/>)",
               colour, at, y(bar.top), y(bar.bottom),
               bar.marked ? R"( stroke-dasharray="3 2")" : "");
    for (std::size_t i = 0; i < bar.wires.size(); ++i) {
      const std::size_t level = y(bar.wires[i]);
      if (bar.reordered && bar.wires.size() == 2 && i == 1) {
        out_.print(R"(<path d="M{} {}l4 8h-8z"/>)", at, level);
      } else {
        out_.print(R"(<circle cx="{}" cy="{}" r="{}"/>)", at, level, pitch_ == 20 ? 3.2 : 2.2);
      }
      if (bar.reordered && bar.wires.size() > 2)
        label(at - 2, level - 3, colour, std::to_string(i));
    }
    out_.put("</g>\n");
  }

  Printer& out_;
  const Diagram& diagram_;
  const std::size_t pitch_, unit_, left_, top_;
};

}  // namespace

void draw_svg(Printer& out, const Diagram& diagram) { Svg(out, diagram).draw(); }

}  // namespace weft
