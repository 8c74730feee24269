// The ways through a file, between which `run_on_file` chooses.
#pragma once

#include "engine/batch/batch.hpp"
#include "engine/batch/files/rows.hpp"

namespace weft {

/// Regular arrays, in bounded memory.
void stream_array(const FileJob& job, InputFile& file, const NpyHeader& header, ArrayFormat format);
/// Text, a piece at a time where both ends allow it.
void run_on_table(const FileJob& job, InputFile& file);
/// A .npy file with offsets or with values, held in memory.
void run_with_companions(const FileJob& job);

/// An array in memory, in C order.
void run_on_array(const FileJob& job, const NpyHeader& header, std::span<const std::byte> items,
                  ArrayFormat format);

/// The job's axis, counted from the first. Throws if there is none.
std::size_t axis_of(const FileJob& job, const NpyHeader& header);
/// How the rows along an axis lie in the data.
Rows rows_along(const NpyHeader& header, std::size_t axis);
/// Without progress reports, since it sees only a part of the file at a time.
Batch batch_for(const FileJob& job, KeyType type);

}  // namespace weft
