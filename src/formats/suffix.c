#include "formats/suffix.h"

#include "base/context.h"
#include "io/text.h"

kt_file_kind kt_kind_of_path(const char *path, kt_format asked)
{
    static const struct {
        const char *suffix;
        kt_format format;
    } suffixes[] = {{".MPS", KT_FORMAT_MPS},          {".LP", KT_FORMAT_LP},
                    {".JSON", KT_FORMAT_JSON},        {".CSV", KT_FORMAT_CSV},
                    {".SOL", KT_FORMAT_HIGHS},        {".BAS", KT_FORMAT_MPS_BASIS},
                    {".BASIS", KT_FORMAT_HIGHS_BASIS}};
    kt_text rest = kt_text_of(path);
    kt_file_kind kind = {asked, kt_codec_of_path(&rest)};
    for (int k = 0; k < KT_LENGTH(suffixes) && kind.format == KT_FORMAT_AUTO; k++)
        if (kt_cut_suffix(&rest, suffixes[k].suffix)) kind.format = suffixes[k].format;
    return kind;
}

kt_format kt_format_of_path(const char *path)
{
    return path ? kt_kind_of_path(path, KT_FORMAT_AUTO).format : KT_FORMAT_AUTO;
}
