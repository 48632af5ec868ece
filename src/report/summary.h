/* The phrases that the summary and the full report share. */
#ifndef RK_REPORT_SUMMARY_H
#define RK_REPORT_SUMMARY_H

#include "analysis/analysis.h"

/* "A-stable", and the like. */
const char *rk_property_name(rk_property property);
/* "4, exactly", or "4, to 15 digits (worst residual 5e-16)". */
void rk_order_write(rk_text *text, rk_study *study, rk_row row);
/* "DIRK, singly diagonal, stiffly accurate". */
void rk_structure_write(rk_text *text, const rk_structure *structure);
/* One number where that many digits are sure, and otherwise both ends. */
void rk_enclosure_write(rk_text *text, rk_interval value, int digits);

#endif
