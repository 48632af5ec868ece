/* For "did you mean". It is all inline, as the commands use it too. */
#ifndef RK_SUPPORT_SPELLING_H
#define RK_SUPPORT_SPELLING_H

#include <string.h>

enum { RK_LONGEST_COMPARED = 64 };

static inline int rk_ascii_lower(char character)
{
    return character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character;
}

/* The edits (insert, delete, change, swap) between the starts of two words, ignoring ASCII case. */
static inline int rk_name_distance(const char *a, const char *b)
{
    const int m = (int)strnlen(a, RK_LONGEST_COMPARED), n = (int)strnlen(b, RK_LONGEST_COMPARED);
    int cost[RK_LONGEST_COMPARED + 1][RK_LONGEST_COMPARED + 1];
    cost[m][n] = 0;
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const int x = rk_ascii_lower(a[i - 1]), y = rk_ascii_lower(b[j - 1]);
            int least = cost[i - 1][j] < cost[i][j - 1] ? cost[i - 1][j] : cost[i][j - 1];
            least = cost[i - 1][j - 1] < least ? cost[i - 1][j - 1] : least;
            if (i > 1 && j > 1 && x == rk_ascii_lower(b[j - 2]) && y == rk_ascii_lower(a[i - 2]))
                least = cost[i - 2][j - 2] < least ? cost[i - 2][j - 2] : least;
            cost[i][j] = x == y ? cost[i - 1][j - 1] : least + 1;
        }
    return cost[m][n];
}

#endif
