// SPDX-License-Identifier: GPL-2.0-only
/*
 * Any ioctl on /sys/kernel/debug/oledemu/vram returns a dma-buf that maps as
 * I/O memory, as a graphics card's does. Its address faults if it is read.
 */

#include <linux/dma-buf.h>
#include <linux/dma-mapping.h>
#include <linux/module.h>
#include <linux/poison.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "emulator.h"

#define VRAM_SIZE SZ_64K

static struct sg_table *vram_map(struct dma_buf_attachment *attachment,
				 enum dma_data_direction direction)
{
	struct sg_table *table = kzalloc(sizeof(*table), GFP_KERNEL);

	if (!table || sg_alloc_table(table, 1, GFP_KERNEL)) {
		kfree(table);
		return ERR_PTR(-ENOMEM);
	}
	sg_dma_len(table->sgl) = VRAM_SIZE;
	return table;
}

static void vram_unmap(struct dma_buf_attachment *attachment, struct sg_table *table,
		       enum dma_data_direction direction)
{
	sg_free_table(table);
	kfree(table);
}

static int vram_vmap(struct dma_buf *buffer, struct iosys_map *map)
{
	iosys_map_set_vaddr_iomem(map, (void __iomem __force *)LIST_POISON1);
	return 0;
}

static void vram_release(struct dma_buf *buffer) {}

static const struct dma_buf_ops vram_ops = {
	.map_dma_buf = vram_map,
	.unmap_dma_buf = vram_unmap,
	.vmap = vram_vmap,
	.release = vram_release,
};

static long vram_ioctl(struct file *file, unsigned int command, unsigned long argument)
{
	DEFINE_DMA_BUF_EXPORT_INFO(info);
	struct dma_buf *buffer;

	info.ops = &vram_ops;
	info.size = VRAM_SIZE;
	info.flags = O_RDWR;
	info.priv = emu_slots; /* unused, but it must be set */
	buffer = dma_buf_export(&info);
	return IS_ERR(buffer) ? PTR_ERR(buffer) : dma_buf_fd(buffer, 0);
}

const struct file_operations vram_fops = { .unlocked_ioctl = vram_ioctl };

/* MODULE_IMPORT_NS() takes a bare word up to Linux 6.12, and a string since. */
MODULE_INFO(import_ns, "DMA_BUF");
