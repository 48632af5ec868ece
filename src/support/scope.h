/* Local variables that are released on every way out of their block, the last declared first. */
#ifndef RK_SUPPORT_SCOPE_H
#define RK_SUPPORT_SCOPE_H

/* `release` gets the variable's address. GCC and Clang both have this. */
#define RK_RELEASED_BY(release) __attribute__((cleanup(release)))

#endif
