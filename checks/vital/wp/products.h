/* Facts about products, which the provers cannot find inside a large goal. Each is proved alone,
 * as the contract of an empty function, and notes.toml calls it where it is needed. */
#ifndef CHECKS_PRODUCTS_H
#define CHECKS_PRODUCTS_H

#include "checks/vital/wp/model.h"

/*@ ghost
/@ requires 0 <= a <= most_a && least_b <= b <= most_b && least_b <= 0 <= most_b;
   assigns \nothing;
   ensures most_a * least_b <= a * b <= most_a * most_b;
   ensures (int32_t)b == b ==> a * (int32_t)b == a * b;
   ensures b >= 0 ==> 0 <= a * b <= most_a * b; @/
void product_within(int64_t a, int64_t most_a, int64_t b, int64_t least_b, int64_t most_b) {}
*/

/*@ ghost
/@ requires less <= more && ms >= 0;
   assigns \nothing;
   ensures run(less, ms, ms) <= run(more, ms, ms); @/
void run_grows(int64_t less, int64_t more, int64_t ms) {}
*/

#endif
