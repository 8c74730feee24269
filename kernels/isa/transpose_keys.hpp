// Rows to lanes and back. Each 16-byte piece of a register holds a square of keys from its own
// rows, which zips transpose. The pieces get there by whole loads and shuffles while a register's
// width of columns is left, and then one by one. The last columns overlap the ones before, which
// serves every width without masks and without touching anything past the rows.
#pragma once

#include "kernels/isa/pieces.hpp"
#include "kernels/routines.hpp"

namespace weft::kernels::WEFT_ISA {

template <std::size_t KeyBytes>
struct Square {
  static constexpr std::size_t side = 16 / KeyBytes;

  // Zipping row i with row i + side / 2 rotates the bits of (row, column) by one place.
  void transpose() {
#pragma GCC unroll 4
    for (std::size_t done = 1; done < side; done *= 2) {
      const Square before = *this;
#pragma GCC unroll 8
      for (std::size_t i = 0; i < side / 2; ++i) {
        zip<KeyBytes>(before.rows[i], before.rows[i + side / 2], rows[2 * i], rows[2 * i + 1]);
      }
    }
  }

  Register rows[side];
};

inline constexpr std::size_t pieces = vector_bytes / 16;

// Moves the columns from `first` on between the rows and one part of each of their blocks.
template <std::size_t KeyBytes, bool ToTile>
struct Mover {
  static constexpr std::size_t side = Square<KeyBytes>::side;
  using Bytes = std::conditional_t<ToTile, const char, char>;
  using TileBytes = std::conditional_t<ToTile, char, const char>;

  void exchange_with_tile(Square<KeyBytes>& square, std::size_t first) const {
    if constexpr (ToTile) square.transpose();
#pragma GCC unroll 16
    for (std::size_t i = 0; i < side; ++i)
      exchange<ToTile>(tile + places[first + i] * block_bytes, square.rows[i]);
    if constexpr (!ToTile) square.transpose();
  }

  template <bool Store, class Byte>
  static void exchange(Byte* at, Register& value) {
    if constexpr (Store) {
      __builtin_memcpy(at, &value, vector_bytes);
    } else {
      __builtin_memcpy(&value, at, vector_bytes);
    }
  }

  void one_square(std::size_t first) const {
    Square<KeyBytes> square;
    if constexpr (!ToTile) exchange_with_tile(square, first);
#pragma GCC unroll 16
    for (std::size_t i = 0; i < side; ++i) {
      Bytes* at = rows + first * KeyBytes + i * pitch;
      if constexpr (ToTile) {
        square.rows[i] = load_pieces(at, side * pitch);
      } else {
        store_pieces(at, side * pitch, square.rows[i]);
      }
    }
    if constexpr (ToTile) exchange_with_tile(square, first);
  }

  void whole_registers(std::size_t first) const {
    Square<KeyBytes> squares[pieces];
    const auto all_with_tile = [&] {
#pragma GCC unroll 4
      for (std::size_t j = 0; j < pieces; ++j) exchange_with_tile(squares[j], first + j * side);
    };
    if constexpr (!ToTile) all_with_tile();
#pragma GCC unroll 16
    for (std::size_t i = 0; i < side; ++i) {
      Register some[pieces];
#pragma GCC unroll 4
      for (std::size_t j = 0; j < pieces; ++j) {
        if constexpr (ToTile)
          exchange<false>(rows + first * KeyBytes + (j * side + i) * pitch, some[j]);
        if constexpr (!ToTile) some[j] = squares[j].rows[i];
      }
      transpose_pieces(some);
#pragma GCC unroll 4
      for (std::size_t j = 0; j < pieces; ++j) {
        if constexpr (ToTile) squares[j].rows[i] = some[j];
        if constexpr (!ToTile)
          exchange<true>(rows + first * KeyBytes + (j * side + i) * pitch, some[j]);
      }
    }
    if constexpr (ToTile) all_with_tile();
  }

  Bytes* rows;
  TileBytes* tile;
  std::size_t pitch;
  const std::uint32_t* places;
};

template <std::size_t KeyBytes, bool ToTile, class Bytes, class TileBytes>
void transpose(const Transposition& shape, Bytes* rows, TileBytes* tile) {
  constexpr std::size_t side = Square<KeyBytes>::side;
  // With narrower keys, the squares of whole registers would not fit the registers. AVX2 loads
  // two pieces faster than it shuffles them.
  constexpr bool can_go_wide = pieces > (ToTile ? 2 : 1) && KeyBytes >= 4;
  const auto [width, places, prefetch] = shape;
  for (std::size_t next = 0; next < width;) {
    const bool wide = can_go_wide && width >= pieces * side && width - next > pieces * side / 2;
    const std::size_t columns = wide ? pieces * side : side;
    const std::size_t first = next + columns <= width ? next : width - columns;
#if !defined(__AVX512F__)
#pragma GCC unroll 2
#endif
    for (std::size_t part = 0; part < block_bytes; part += vector_bytes) {
      const Mover<KeyBytes, ToTile> mover{rows + part * width, tile + part, width * KeyBytes,
                                          places};
      if constexpr (can_go_wide) {
        if (wide) mover.whole_registers(first);
      }
      if (!wide) mover.one_square(first);
    }
    for (std::size_t i = 0; prefetch != 0 && i < columns; ++i)
      __builtin_prefetch(rows + prefetch + (first + i) * block_bytes, 0, 2);
    next += columns;
  }
}

template <std::size_t KeyBytes>
[[gnu::flatten]] void to_tile(const Transposition& shape, const void* rows, Block* tile) {
  transpose<KeyBytes, true>(shape, static_cast<const char*>(rows), reinterpret_cast<char*>(tile));
}

template <std::size_t KeyBytes>
[[gnu::flatten]] void to_rows(const Transposition& shape, const Block* tile, void* rows) {
  transpose<KeyBytes, false>(shape, static_cast<char*>(rows), reinterpret_cast<const char*>(tile));
}

template <std::size_t KeyBytes>
inline constexpr Transposer transposer{to_tile<KeyBytes>, to_rows<KeyBytes>};

}  // namespace weft::kernels::WEFT_ISA
