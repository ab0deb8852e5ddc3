#pragma once

#include "body/nodal_body.h"
#include "body/rod/settings.h"
#include "core/history/interpolant.h"

namespace rodfsi {

/// A function of s from its means over the elements, as the slope of its integral.
class FromMeans {
 public:
  FromMeans(const NodalBody& rod, const RodSettings& settings, const std::function<double(int element)>& mean)
      : beyond_(settings.ring ? std::min(most_nodes / 2, rod.elements()) : 0), integral_{0} {
    const int count = rod.elements();
    for (int k = -beyond_; k <= count + beyond_; ++k) {
      const int laps = k < 0 ? -1 : (k > count ? 1 : 0);
      nodes_.push_back(rod.nodes()[k - laps * count] + laps * rod.length());
      const int element = (k + count) % count;
      if (k < count + beyond_) integral_.push_back(integral_.back() + rod.element_length(element) * mean(element));
    }
  }

  /// By the polynomial through as many of the nearest nodes as still converge. Where none does, the function jumps or
  /// kinks nearby, so it is by one that reaches across neither.
  [[nodiscard]] double at(int element, double s) const {
    constexpr double most_roughness = 0.7;
    std::pair<double, double> best{infinity, 0};
    for (int count = 6; count <= std::min(most_nodes, length_of(integral_)); count += 2)
      best = std::min(best, through(count, element + beyond_, s));
    return best.first <= most_roughness ? best.second : Interpolant(nodes_, integral_, element + beyond_).slope(s);
  }

  /// How far the means around an element are from those of a parabola. The error of at() grows with that.
  [[nodiscard]] double roughness(int element) const {
    const int count = std::min(6, length_of(nodes_));
    const int first = std::clamp(element + beyond_ + 1 - count / 2, 0, length_of(nodes_) - count);
    const double size = nodes_[element + beyond_ + 1] - nodes_[element + beyond_];
    std::vector terms(integral_.begin() + first, integral_.begin() + first + count);
    for (int order = 1; order < std::min(count, 5); ++order) {
      for (int k = count - 1; k >= order; --k)
        terms[k] = size * (terms[k] - terms[k - 1]) / (nodes_[first + k] - nodes_[first + k - order]);
    }
    return (std::abs(terms[count - 1]) + std::abs(terms[std::min(count - 1, 4)])) / size;
  }

 private:
  static constexpr int most_nodes = 8;

  /// The highest differences of the means over their first, and the polynomial's slope.
  [[nodiscard]] std::pair<double, double> through(int count, int element, double s) const {
    const int first = std::clamp(element + 1 - count / 2, 0, length_of(integral_) - count);
    const std::span places = std::span(nodes_).subspan(first, count);
    std::array<double, most_nodes> terms{};  // of Newton's form
    std::array<double, most_nodes> differences{};
    std::ranges::copy(std::span(integral_).subspan(first, count), terms.begin());
    double change = 0;
    Range lengths;
    for (int order = 1; order < count; ++order) {
      for (int k = count - 1; k >= order; --k) {
        terms[k] = (terms[k] - terms[k - 1]) / (places[k] - places[k - order]);
        differences[k] = order == 1 ? terms[k] : differences[k] - differences[k - 1];
        if (order == 1) lengths.include(places[k] - places[k - 1]);
        if (order == 2) change = std::max(change, std::abs(differences[k]));
      }
    }
    if (change == 0 || lengths.high > 3 * lengths.low) return {infinity, 0};
    double value = terms[count - 1];
    double slope = 0;
    for (int k = count - 2; k >= 0; --k) {
      slope = value + (s - places[k]) * slope;
      value = terms[k] + (s - places[k]) * value;
    }
    return {std::hypot(differences[count - 1], differences[count - 2] / 2) / change, slope};
  }

  int beyond_;  ///< the elements by which a ring goes on past each end
  std::vector<double> nodes_;
  std::vector<double> integral_;
};

}  // namespace rodfsi
