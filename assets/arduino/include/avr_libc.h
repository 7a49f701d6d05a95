// The part of the C library that a board has. The machine's own headers would also declare time, index, y1 and more.
#pragma once

typedef __SIZE_TYPE__ size_t;
typedef __INT8_TYPE__ int8_t;
typedef __UINT8_TYPE__ uint8_t;
typedef __INT16_TYPE__ int16_t;
typedef __UINT16_TYPE__ uint16_t;
typedef __INT32_TYPE__ int32_t;
typedef __UINT32_TYPE__ uint32_t;
typedef __INT64_TYPE__ int64_t;
typedef __UINT64_TYPE__ uint64_t;
typedef __PTRDIFF_TYPE__ ptrdiff_t;
typedef __INTPTR_TYPE__ intptr_t;
typedef __UINTPTR_TYPE__ uintptr_t;

#ifdef __cplusplus
#define NULL __null
extern "C" {
#else
#define NULL ((void *)0)
#endif

double sin(double), cos(double), tan(double), asin(double), acos(double), atan(double), atan2(double, double);
double sinh(double), cosh(double), tanh(double), exp(double), log(double), log10(double), pow(double, double);
double sqrt(double), cbrt(double), hypot(double, double), fabs(double), floor(double), ceil(double), trunc(double);
double fmod(double, double), fmin(double, double), fmax(double, double), copysign(double, double), atof(const char *);
float sinf(float), cosf(float), atan2f(float, float), sqrtf(float), fabsf(float), powf(float, float);
float expf(float), roundf(float), floorf(float), ceilf(float), fmodf(float, float), tanf(float), atanf(float);
float logf(float), fminf(float, float), fmaxf(float, float);
double modf(double, double *);
double strtod(const char *, char **);
long lround(double), labs(long), atol(const char *), strtol(const char *, char **, int);
int atoi(const char *), rand(void), strcmp(const char *, const char *), strncmp(const char *, const char *, size_t);
int memcmp(const void *, const void *, size_t), toupper(int), tolower(int), isdigit(int), isalpha(int), isspace(int);
int isalnum(int), iscntrl(int), isgraph(int), islower(int), isupper(int), isprint(int), ispunct(int), isxdigit(int);
int sprintf(char *, const char *, ...), snprintf(char *, size_t, const char *, ...);
int vsnprintf(char *, size_t, const char *, __builtin_va_list), sscanf(const char *, const char *, ...);
int strcasecmp(const char *, const char *);
unsigned long strtoul(const char *, char **, int);
char *strncat(char *, const char *, size_t), *strrchr(const char *, int), *strdup(const char *);
size_t strlen(const char *);
char *strcpy(char *, const char *), *strncpy(char *, const char *, size_t), *strcat(char *, const char *);
char *strchr(const char *, int), *strstr(const char *, const char *), *strtok(char *, const char *);
void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), free(void *), srand(unsigned);
void *memcpy(void *, const void *, size_t), *memmove(void *, const void *, size_t), *memset(void *, int, size_t);
void qsort(void *, size_t, size_t, int (*)(const void *, const void *)), exit(int), abort(void);

#ifdef __cplusplus
}
#endif

#define M_PI 3.14159265358979323846
#define M_PI_2 (M_PI / 2)
#define M_PI_4 (M_PI / 4)
#define M_E 2.71828182845904523536
#define M_SQRT2 1.41421356237309504880
#define NAN __builtin_nanf("")
#define INFINITY __builtin_inff()
#define isnan(x) __builtin_isnan((double)(x))
#define isinf(x) __builtin_isinf((double)(x))
#define isfinite(x) __builtin_isfinite((double)(x))
#define signbit(x) __builtin_signbit((double)(x))
#define INT_MAX __INT_MAX__
#define INT_MIN (-INT_MAX - 1)
#define LONG_MAX __LONG_MAX__
#define LONG_MIN (-LONG_MAX - 1)
#define UINT_MAX (~0U)
#define ULONG_MAX (~0UL)
#define INT8_MAX 127
#define INT8_MIN (-128)
#define INT16_MIN (-32768)
#define INT32_MAX 2147483647
#define INT32_MIN (-INT32_MAX - 1)
#define UINT32_MAX 4294967295U
#define UINT8_MAX 255
#define INT16_MAX 32767
#define UINT16_MAX 65535
#define PROGMEM
#define PSTR(text) (text)
#define pgm_read_byte(address) (*(const uint8_t *)(address))
#define pgm_read_word(address) (*(address))
#define pgm_read_dword(address) (*(address))
#define pgm_read_ptr(address) (*(address))
#define pgm_read_float(address) (*(address))
#define pgm_read_byte_near pgm_read_byte
#define pgm_read_word_near pgm_read_word
#define PGM_P const char *
#define memcpy_P memcpy
#define strcpy_P strcpy
#define strcmp_P strcmp
#define strlen_P strlen
#define sprintf_P sprintf
#define snprintf_P snprintf
#define _BV(n) (1 << (n))
