/* The files of schemes/, which cmake/Catalogue.cmake embeds. */
#ifndef RK_FORMATS_CATALOGUE_H
#define RK_FORMATS_CATALOGUE_H

#include <stddef.h>

typedef struct {
    const char *name;
    const unsigned char *bytes;
    size_t length;
} rk_bundled_scheme;

extern const rk_bundled_scheme rk_bundled_schemes[];
extern const int rk_bundled_count;

#endif
