/* What the machine has, and what the process has used, in bytes. */
#ifndef KT_BASE_MEMORY_H
#define KT_BASE_MEMORY_H

/* The physical memory, or a container's or batch job's limit if that is less. */
double kt_machine_memory(void);

/* The most that the whole process has held at once, since it began; NaN if that is not known. */
double kt_peak_memory(void);

/* The same, but quicker for a caller that asks often. All zeros is no reading yet. */
typedef struct kt_peak_reading {
    double bytes;
    long page_faults;
} kt_peak_reading;
double kt_refresh_peak_memory(kt_peak_reading *reading);

/* Such as "1.25 GB", in powers of 1000. */
enum { KT_BYTES_TEXT_SIZE = 32 };
const char *kt_format_bytes(double bytes, char buffer[KT_BYTES_TEXT_SIZE]);

#endif
