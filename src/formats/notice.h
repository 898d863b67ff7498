/* The warning for a model with integer columns. `kappatau convert`, which keeps them, leaves it
 * out. */
#ifndef KT_FORMATS_NOTICE_H
#define KT_FORMATS_NOTICE_H

#define KT_INTEGER_NOTICE "integer columns are relaxed: a solve takes them as continuous"

#endif
