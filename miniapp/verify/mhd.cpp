#include "miniapp/verify/verifier.hpp"
namespace strata {
void verify_mhd(Verifier&) {}
}  // namespace strata
