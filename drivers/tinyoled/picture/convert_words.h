/* SPDX-License-Identifier: GPL-2.0-only */
/* The fast conversion of the common formats, which works on several pixels at once. */
#ifndef TINYOLED_PICTURE_CONVERT_WORDS_H
#define TINYOLED_PICTURE_CONVERT_WORDS_H

#include "source.h"

bool tinyoled_convert_page_by_words(const struct tinyoled_source *src, unsigned int top,
				    unsigned int width, u8 *page);

#endif
