#include "geometry/moving/moving_outline.h"

#include <algorithm>

namespace rodfsi {

std::vector<double> OutlinePiece::fractions(int parts) const {
  std::vector<double> result{0};
  for (int k = 0; k <= length_of(fine); ++k) {
    const double from = result.back();
    const double to = k < length_of(fine) ? fine[k] : 1;
    const int count = std::max(1, round_up((to - from) * parts));
    for (int part = 1; part <= count; ++part) result.push_back(std::lerp(from, to, static_cast<double>(part) / count));
  }
  return result;
}

std::vector<Strand> strands_of(const Outline& outline) {
  std::vector<Strand> strands;
  for (auto first = outline.begin(); first != outline.end();) {
    const auto end =
        std::find_if(first + 1, outline.end(), [](const OutlinePiece& piece) { return piece.starts_strand; });
    strands.emplace_back(first, end);
    first = end;
  }
  return strands;
}

}  // namespace rodfsi
