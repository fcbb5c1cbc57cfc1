#pragma once
#include <cstdlib>
#include <string>
#define TUNE(name, value)                                                         \
  ([] {                                                                           \
    static const double v =                                                       \
        std::getenv("LW_" #name) ? std::stod(std::getenv("LW_" #name)) : (value); \
    return v;                                                                     \
  }())
