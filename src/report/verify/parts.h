/* The parts of rkverify's report, as docs/verify.md lays them out. Each json_t is a new reference.
 */
#ifndef RK_REPORT_VERIFY_PARTS_H
#define RK_REPORT_VERIFY_PARTS_H

#include "formats/write/json_values.h"
#include "verify/verification.h"

json_t *rk_verification_findings(const rk_verification *v);
json_t *rk_verification_json(const rk_verification *v, json_t *findings);
void rk_verification_write(rk_text *text, const rk_verification *v, const json_t *findings);

#endif
