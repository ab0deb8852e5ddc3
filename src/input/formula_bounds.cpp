// Interval arithmetic on a syntax tree, with the derivative along the path carried along.
#include "input/built_ins.h"
#include "input/syntax_tree.h"

namespace rodfsi {
namespace {

using Kind = SyntaxNode::Kind;

constexpr Range any_slope{-infinity, infinity};

RealInterval interval_of(const Range& range) {
  return {range.low, range.high};
}

Range range_of(const RealInterval& interval) {
  return empty(interval) ? Range() : Range{interval.lower(), interval.upper()};
}

bool is_constant(const Bounds& a) {
  return a.values.low == a.values.high && a.slopes.low == 0 && a.slopes.high == 0;
}

/// Plain bounds are loose where an argument occurs twice. The mean value theorem tightens them.
Bounds tightened(Bounds a) {
  if (!(a.slopes.low <= a.slopes.high)) a.slopes = any_slope;
  if (a.values.low == a.values.high) return Bounds::constant(a.values.low);
  const double reach = std::max(-a.slopes.low, a.slopes.high);
  if (std::isfinite(a.middle + reach))
    a.values = {std::max(a.values.low, a.middle - reach), std::min(a.values.high, a.middle + reach)};
  a.values.include(a.middle);
  return a;
}

/// The chain rule. `enclose` is given the intervals of both operands.
template <class Enclose>
Bounds chained(const Bounds& a, const Bounds& b, double middle, const Enclose& enclose) {
  if (is_constant(a) && is_constant(b)) return Bounds::constant(middle);
  const RealInterval first = interval_of(a.values);
  const RealInterval second = interval_of(b.values);
  if (empty(first) || empty(second)) return {{}, any_slope, middle};
  const IntervalExtension f = enclose(first, second);
  const auto share = [](const RealInterval& by, const Bounds& operand) {
    return is_constant(operand) ? RealInterval(0.0) : by * interval_of(operand.slopes);
  };
  return tightened({range_of(f.values), range_of(share(f.by_first, a) + share(f.by_second, b)), middle});
}

Bounds difference(const Bounds& a, const Bounds& b) {
  return chained(a, b, a.middle - b.middle, [](const RealInterval& x, const RealInterval& y) {
    return IntervalExtension{x - y, 1.0, -1.0};
  });
}

Bounds condition(bool may_hold, bool may_fail, bool in_middle) {
  return may_hold && may_fail ? Bounds{{0, 1}, any_slope, in_middle ? 1.0 : 0.0} : Bounds::constant(may_hold ? 1 : 0);
}

Bounds negation(const Bounds& a) {
  return condition(a.may_be(false), a.may_be(true), a.middle == 0);
}

Bounds less(const Bounds& a, const Bounds& b) {
  const Range lead = difference(b, a).values;
  return condition(lead.high > 0, lead.low <= 0, a.middle < b.middle);
}

Bounds both(const Bounds& a, const Bounds& b) {
  return condition(a.may_be(true) && b.may_be(true), a.may_be(false) || b.may_be(false),
                   a.middle != 0 && b.middle != 0);
}

Bounds of_table(const TableFunction& table, const Bounds& first, const Bounds& last) {
  double middle = std::numeric_limits<double>::quiet_NaN();
  try {
    middle = table.value(first.middle, last.middle);
  } catch (const Failure&) {  // NOLINT(bugprone-empty-catch): a part of the path may still lie within its range
  }
  return chained(first, last, middle, [&](const RealInterval& x, const RealInterval& y) {
    const std::array<Range, 3> found = table.bounds(range_of(x), range_of(y));
    return IntervalExtension{interval_of(found[0]), interval_of(found[1]), interval_of(found[2])};
  });
}

Bounds of_two(Kind kind, const Bounds& a, const Bounds& b) {
  switch (kind) {
    case Kind::add:
      return chained(a, b, a.middle + b.middle, [](const auto& x, const auto& y) {
        return IntervalExtension{x + y, 1.0, 1.0};
      });
    case Kind::subtract:
      return difference(a, b);
    case Kind::multiply:
      return chained(a, b, a.middle * b.middle, [](const auto& x, const auto& y) {
        return IntervalExtension{x * y, y, x};
      });
    case Kind::divide:
      return chained(a, b, a.middle / b.middle, [](const auto& x, const auto& y) {
        return IntervalExtension{x / y, 1.0 / y, -x / y / y};
      });
    case Kind::power:
      return chained(a, b, std::pow(a.middle, b.middle), enclose_power);
    case Kind::less:
      return less(a, b);
    case Kind::at_most:
      return negation(less(b, a));
    case Kind::greater:
      return less(b, a);
    case Kind::at_least:
      return negation(less(a, b));
    case Kind::equal:
      return negation(difference(a, b));
    case Kind::unequal:
      return negation(negation(difference(a, b)));
    case Kind::both:
      return both(a, b);
    default:
      return negation(both(negation(a), negation(b)));
  }
}

}  // namespace

Bounds bounds_of(const SyntaxNode& node, const ArgumentBounds& at, const VariableHistory& history) {
  const auto operand = [&](std::size_t k) { return bounds_of(node.operands[k], at, history); };
  const Bounds zero = Bounds::constant(0);
  switch (node.kind) {
    case Kind::number:
      return Bounds::constant(node.number);
    case Kind::s:
      return at.s;
    case Kind::t:
      return at.t;
    case Kind::x:
      return at.x;
    case Kind::y:
      return at.y;
    case Kind::z:
      return at.z;
    case Kind::term:
      return node.index < length_of(at.more) ? at.more[node.index] : Bounds::constant(Arguments::some_value);
    case Kind::variable:  // the steps resolve it
      return Bounds::parabola(history(node.index, at.t.values.low), history(node.index, at.t.middle),
                              history(node.index, at.t.values.high));
    case Kind::parameter:
      return Bounds::constant(history.parameters[node.index]);
    case Kind::negate:
      return difference(zero, operand(0));
    case Kind::choose: {
      const Bounds test = operand(0);
      if (!test.may_be(true) || !test.may_be(false)) return operand(test.may_be(true) ? 1 : 2);
      Bounds taken = operand(test.middle != 0 ? 1 : 2);
      taken.values.include(operand(test.middle != 0 ? 2 : 1).values);
      return tightened({taken.values, any_slope, taken.middle});
    }
    case Kind::table:
      return of_table(*node.table, node.operands.size() == 1 ? zero : operand(0), operand(node.operands.size() - 1));
    case Kind::function: {
      const BuiltIn& function = built_ins()[node.index];
      Bounds value = operand(0);
      if (function.of_one != nullptr) return chained(value, zero, function.of_one(value.middle), function.enclose);
      for (std::size_t k = 1; k < node.operands.size(); ++k) {
        const Bounds next = operand(k);
        value = chained(value, next, function.of_two(value.middle, next.middle), function.enclose);
      }
      return value;
    }
    default:
      return of_two(node.kind, operand(0), operand(1));
  }
}

}  // namespace rodfsi
