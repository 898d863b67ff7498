/* The limits that Linux's control groups, of version 1 or 2, set on this process. Each is the least
 * of its group's and all the ancestors', and is infinite if there is none. */
#ifndef KT_BASE_CONTROL_GROUP_H
#define KT_BASE_CONTROL_GROUP_H

/* The folder `root` holds proc and sys, and is "" for the machine's own. */
double kt_control_group_bytes(const char *root);

/* The CPU quota, which may be a fraction of a core. */
double kt_control_group_cores(const char *root);

/* Reading the files takes as long as a tiny solve, so a reading is kept for this long. */
#define KT_SECONDS_BETWEEN_READINGS 1.0

#endif
