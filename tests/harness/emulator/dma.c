// SPDX-License-Identifier: GPL-2.0-only
/*
 * /sys/kernel/debug/oledemu/dma reads as a slow disk does with O_DIRECT: it pins
 * the reader's pages, and fills them later without touching the page tables.
 * Every byte that it gives is 0xff.
 */

#include <linux/delay.h>
#include <linux/fs.h>
#include <linux/mm.h>

#include "emulator.h"

#define SEEK_MS 150

static ssize_t dma_read(struct file *file, char __user *buf, size_t len, loff_t *pos)
{
	struct page *pages[8];
	int count = min_t(size_t, len / PAGE_SIZE, ARRAY_SIZE(pages));

	count = pin_user_pages_fast((unsigned long)buf, count, FOLL_WRITE, pages);
	if (count < 0)
		return count;

	msleep(SEEK_MS);
	for (int i = 0; i < count; i++)
		memset(page_address(pages[i]), 0xff, PAGE_SIZE);
	unpin_user_pages_dirty_lock(pages, count, true);
	return count * PAGE_SIZE;
}

const struct file_operations dma_fops = { .read = dma_read };
