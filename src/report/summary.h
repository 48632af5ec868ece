/* A scheme in a few lines, and the phrases that the full report shares with them. */
#ifndef RK_REPORT_SUMMARY_H
#define RK_REPORT_SUMMARY_H

#include "analysis/method.h"

/* Appends a few "# " lines: order and error norms, structure, and the properties. */
void rk_summary_write(rk_text *text, const rk_tableau *tableau, const rk_known *known);

/* "4, exactly", or "4, to 15 digits (worst residual 5e-16)". */
void rk_order_write(rk_text *text, rk_order order, const rk_method *written);
/* "DIRK, singly diagonal, stiffly accurate". */
void rk_structure_write(rk_text *text, const rk_structure *structure);
/* One number where that many digits are sure, and otherwise both ends. */
void rk_enclosure_write(rk_text *text, rk_interval value, int digits);

#endif
