// The rule between two sorters A and B that run side by side. Output l of B is at least l + 1 of
// B's inputs. If every l + 1 inputs of B have, between them, j + 1 inputs of A known to be below
// them, then output j of A is at most output l of B.
//
// So the question is how few neighbours s vertices of a bipartite graph can have. That is hard in
// general, and this gives lower bounds.
#pragma once

#include "engine/verify/order/bit_matrix.hpp"

namespace weft::order {

struct Range {
  std::size_t first, size;
};

/// It keeps its memory from call to call.
class NeighbourBound {
 public:
  /// The vertices are the `rows` of `edges`, and their neighbours its `columns`. `mirror` is its
  /// transpose. Element s of the result is at most the number of neighbours of any s vertices.
  std::span<const std::uint32_t> of(const BitMatrix& edges, const BitMatrix& mirror, Range rows,
                                    Range columns);

 private:
  // One side of the graph: for each vertex, its neighbours as bits.
  struct Side {
    void load(const BitMatrix& matrix, Range rows, Range columns);
    std::span<const std::uint64_t> edges(std::size_t vertex) const {
      return {&bits[vertex * words], words};
    }

    std::size_t words = 0;
    std::vector<std::uint64_t> bits;
    std::vector<std::uint32_t> degrees;
    std::vector<std::uint32_t> part;  // the vertices of the current connected part
  };

  void find_part(std::uint32_t start);
  void bound_by_degrees();
  void bound_by_matching();
  void bound_by_surplus();
  bool augment(std::uint32_t vertex);
  void add_part();

  Side own_, other_;
  std::vector<std::uint64_t> own_seen_, other_seen_, unmatched_, untried_;
  std::vector<std::uint32_t> owner_;  // by neighbour
  std::vector<std::pair<std::uint32_t, std::uint32_t>>
      path_;  // vertices, and the neighbours they take
  std::vector<std::uint32_t> numbers_, mate_, spare_, in_part_, total_, next_total_;
};

}  // namespace weft::order
