/* SPDX-License-Identifier: GPL-2.0-only */
/* Stands in for every <linux/...> header when the pure sources are compiled on the host. */
#ifndef NATIVE_KERNEL_H
#define NATIVE_KERNEL_H

#include <assert.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <asm/errno.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef unsigned long long u64;
typedef u64 __le64;
typedef int8_t s8;
typedef int16_t s16;
typedef long long s64;

/* clang-format off */
#undef static_assert
#define static_assert(truth)	_Static_assert(truth, #truth)
#define ARRAY_SIZE(a)		(sizeof(a) / sizeof(*(a)))
#define U32_MAX			UINT32_MAX
#define NSEC_PER_USEC		1000
#define USEC_PER_SEC		1000000
#define div_u64(a, b)		((a) / (b))
#define BITS_PER_LONG		(8 * sizeof(long))
#define CONFIG_CPU_BIG_ENDIAN	(__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)
#define IS_ENABLED(CONFIG_X)	(CONFIG_X)
#define BIT(n)			(1UL << (n))
#define GENMASK(h, l)		((~0UL >> (8 * sizeof(long) - 1 - (h))) & (~0UL << (l)))
#define GENMASK_ULL(h, l)	((~0ULL >> (63 - (h))) & (~0ULL << (l)))
#define REPEAT_BYTE(b)		(~0UL / 255 * (b))
#define DIV_ROUND_UP(a, b)	(((a) + (b) - 1) / (b))
#define DIV_ROUND_CLOSEST(a, b) (((a) + (b) / 2) / (b))
#define round_down(a, b)	((a) / (b) * (b))
#define rounddown_pow_of_two(n) BIT(__fls(n))
#define min(a, b)		((a) < (b) ? (a) : (b))
#define max(a, b)		((a) > (b) ? (a) : (b))
#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))
#define clamp(v, lo, hi)	min(max(v, lo), hi)
#define clamp_t(type, v, lo, hi) clamp((type)(v), (type)(lo), (type)(hi))
#define swap(a, b) \
	({ \
		typeof(a) was = (a); \
		(a) = (b); \
		(b) = was; \
	})
#define __ffs(v)		((unsigned int)__builtin_ctzl(v))
#define __fls(v)		(63U - __builtin_clzll(v))
#define IS_ALIGNED(v, to)	((v) % (to) == 0)
#define le64_to_cpu(v)		(v)
#define hweight8(v)		__builtin_popcount((u8)(v))
#define hweight64(v)		__builtin_popcountll(v)
#define strscpy(to, from, size) snprintf(to, size, "%s", from)
#define strstarts(text, start)	(!strncmp(text, start, strlen(start)))
#define WARN_ON_ONCE(bad) \
	({ \
		assert(!(bad)); \
		false; \
	})
#define scnprintf(buf, size, ...) \
	({ \
		int n = snprintf(buf, size, __VA_ARGS__); \
		min(n, (int)(size) - 1); \
	})
/* clang-format on */

static inline u64 rol64(u64 v, unsigned int n)
{
	return v << (n & 63) | v >> (-n & 63);
}

static inline u64 ror64(u64 v, unsigned int n)
{
	return rol64(v, -n);
}

/* Time passes only when a test says so. */
extern u64 clock_ns;

#define ktime_get_ns()		    clock_ns
#define usleep_range_state(us, ...) (clock_ns += 1000ULL * (us))
#define ktime_to_us(ns)		    ((ns) / NSEC_PER_USEC)

/* A device is a list of properties, and remembers what was logged about it. */
struct property {
	const char *name;
	const char *string;
	u32 number;
};

struct device {
	struct property properties[16];
	int count;
	int errors, warnings;
	char error[256];
};

#define dev_err(dev, ...)  ((dev)->errors++, snprintf((dev)->error, 256, __VA_ARGS__))
#define dev_warn(dev, ...) ((dev)->warnings += !!snprintf(NULL, 0, __VA_ARGS__))

u32 bitrev32(u32 v);
int kstrtou32(const char *text, unsigned int base, u32 *value);
int __sysfs_match_string(const char *const *names, size_t count, const char *text);
bool device_property_present(struct device *dev, const char *name);
int device_property_read_u32(struct device *dev, const char *name, u32 *value);
int device_property_read_string(struct device *dev, const char *name, const char **value);
int device_property_read_u8_array(struct device *dev, const char *name, u8 *values, size_t count);

#endif
