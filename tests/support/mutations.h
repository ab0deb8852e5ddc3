#pragma once

#include <random>
#include <string>
#include <vector>

namespace rodfsi {

using Random = std::mt19937;

/// With one small slip, of the kind that an editor or a disk makes.
inline std::string mutated(std::string text, Random& random) {
  static const std::vector<std::string> pieces{",", ":", " ", "\n", "\t", "-",     "[",   "]",  "{",  "}", "&a ", "*a",
                                               "#", "'", "(", ")",  "0",  "e-300", "e30", "/0", "<<", "t", "\xFF"};
  const std::size_t at = random() % text.size();
  switch (random() % 4) {
    case 0:
      return text.erase(at, 1 + random() % 4);
    case 1:
      return text.insert(at, text.substr(random() % text.size(), random() % 30));
    case 2:
      return text.replace(at, 1, 1, static_cast<char>(text[at] ^ (1 << random() % 8)));
    default:
      return text.insert(at, pieces[random() % pieces.size()]);
  }
}

}  // namespace rodfsi
