/* The whole public API. */
#ifndef RKFIND_RKFIND_H
#define RKFIND_RKFIND_H

#include <rkfind/core.h>
#include <rkfind/find.h>
#include <rkfind/integrate.h>
#include <rkfind/refine.h>
#include <rkfind/scheme.h>
#include <rkfind/temporal.h>
#include <rkfind/verify.h>

#endif
