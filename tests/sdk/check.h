/* An assertion that release builds keep, for the C and C++ tests. */
#ifndef TOOLSEQ_TEST_CHECK_H
#define TOOLSEQ_TEST_CHECK_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(...) check_that((__VA_ARGS__), #__VA_ARGS__, "", __FILE__, __LINE__)
#define CHECK_NEAR(value, wanted, tolerance) check_near(value, wanted, tolerance, #value, __FILE__, __LINE__)

static inline void check_that(bool holds, const char *what, const char *found, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: failed: %s\n%s\n", file, line, what, found);
        exit(1);
    }
}

static inline void check_near(double value, double wanted, double tolerance, const char *what, const char *file,
                              int line) {
    char found[80];
    snprintf(found, sizeof found, "%.12g is not %.12g", value, wanted);
    check_that(value >= wanted - tolerance && value <= wanted + tolerance, what, found, file, line);
}

#endif
