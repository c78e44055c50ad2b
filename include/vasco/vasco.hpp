// All of vasco's API.
#pragma once

#include "vasco/analyse.hpp"
#include "vasco/check.hpp"
#include "vasco/explain.hpp"
#include "vasco/ideals.hpp"
#include "vasco/io.hpp"
#include "vasco/reach.hpp"
#include "vasco/sequence.hpp"
#include "vasco/states.hpp"
