/* What a file may not exceed. docs/formats.md states these. */
#ifndef KT_IO_LIMITS_H
#define KT_IO_LIMITS_H

enum {
    KT_LONGEST_NAME = 1 << 16,   /* in bytes; a number too */
    KT_LONGEST_LINE = 1 << 20,   /* in the formats that are read line by line */
    KT_LONGEST_FILLER = 1 << 26, /* white space and comments, with nothing between them */

    KT_NL_DEEPEST = 1000, /* operators of an .nl file, one inside another */

    /* Compressed data may unpack to this many bytes, and to this many more for each of its own. */
    KT_FREE_EXPANSION = 1 << 26,
    KT_MOST_EXPANSION = 1000,
    KT_WINDOW_BITS = 28 /* the history that xz or zstd may ask us to keep */
};

#endif
