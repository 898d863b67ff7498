/* What a path's suffixes ask for. */
#ifndef KT_FORMATS_SUFFIX_H
#define KT_FORMATS_SUFFIX_H

#include "io/codec.h"

typedef struct kt_file_kind {
    kt_format format; /* KT_FORMAT_AUTO if it is not known */
    const kt_codec *codec;
} kt_file_kind;

/* A format that the user has asked for comes before the suffix's. */
kt_file_kind kt_kind_of_path(const char *path, kt_format asked);

#endif
