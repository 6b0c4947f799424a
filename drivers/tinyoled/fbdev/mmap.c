// SPDX-License-Identifier: GPL-2.0-only
/*
 * Mappings of the framebuffer. The first store to a page faults and counts as a
 * stroke. The pages are unmapped again before the picture is shown.
 *
 * fbdev's deferred I/O has the same job. But it loses stores when the device
 * has a second node, as in a container, and up to Linux 6.14 it leaves marks on
 * the pages that their owner would have to wipe.
 */

#include <linux/mm.h>
#include <linux/pagemap.h>
#include <linux/vmalloc.h>

#include "../compat.h"
#include "internal.h"

#define PINNED_POLL_MS 20

static void unmap_writable(struct tinyoled_fbdev *fbdev)
{
	lockdep_assert_held(&fbdev->map_lock);

	/* A fault keeps its page locked until the entry is in the page table. */
	for (size_t offset = 0; offset < fbdev->size; offset += PAGE_SIZE) {
		struct page *page = vmalloc_to_page(fbdev->pixels + offset);

		lock_page(page);
		unlock_page(page);
	}
	unmap_mapping_range(fbdev->writable, 0, PAGE_ALIGN(fbdev->size), 0);
	fbdev->writable = NULL;
}

/* vmalloc holds one reference to each page, and each mapping one. Any other is a pin. */
static bool has_pinned_page(const struct tinyoled_fbdev *fbdev)
{
	for (size_t offset = 0; offset < fbdev->size; offset += PAGE_SIZE) {
		struct page *page = vmalloc_to_page(fbdev->pixels + offset);

		if (page_count(page) > 1 + compat_page_mapcount(page))
			return true;
	}
	return false;
}

/*
 * Makes the next store fault, and counts those since the last call as a stroke.
 * Returns whether there were any, which the caller must then show.
 */
bool tinyoled_fb_collect_mmap_damage(struct tinyoled_fbdev *fbdev)
{
	bool stored;

	mutex_lock(&fbdev->map_lock);
	stored = fbdev->writable || fbdev->pinned;
	if (fbdev->writable)
		unmap_writable(fbdev);
	if (stored) {
		fbdev->pinned = has_pinned_page(fbdev);
		atomic_inc(&fbdev->damage_count);
	}

	/*
	 * A read with O_DIRECT faults when it pins the pages. The data comes later
	 * and causes no fault, so keep looking until the pins have gone.
	 */
	if (fbdev->pinned)
		tinyoled_timed_work_schedule(&fbdev->coalesce_work, PINNED_POLL_MS);
	mutex_unlock(&fbdev->map_lock);
	return stored;
}

/* Call once the last mapping has gone, before the buffer's work is cancelled. */
void tinyoled_fb_stop_polling_pins(struct tinyoled_fbdev *fbdev)
{
	mutex_lock(&fbdev->map_lock);
	fbdev->pinned = false;
	mutex_unlock(&fbdev->map_lock);
}

static vm_fault_t tinyoled_vm_fault(struct vm_fault *vmf)
{
	const struct tinyoled_fbdev *fbdev = vmf->vma->vm_private_data;

	if (vmf->pgoff >= DIV_ROUND_UP(fbdev->size, PAGE_SIZE))
		return VM_FAULT_SIGBUS;

	vmf->page = vmalloc_to_page(fbdev->pixels + (vmf->pgoff << PAGE_SHIFT));
	get_page(vmf->page);
	return 0;
}

static vm_fault_t tinyoled_vm_mkwrite(struct vm_fault *vmf)
{
	struct tinyoled_fbdev *fbdev = vmf->vma->vm_private_data;
	struct address_space *space = vmf->vma->vm_file->f_mapping;

	mutex_lock(&fbdev->map_lock);
	if (fbdev->writable && fbdev->writable != space)
		unmap_writable(fbdev);
	fbdev->writable = space;
	tinyoled_fb_add_damage(fbdev, false);
	lock_page(vmf->page);
	mutex_unlock(&fbdev->map_lock);
	return VM_FAULT_LOCKED;
}

/* The address space may go with this mapping. */
static void tinyoled_vm_close(struct vm_area_struct *vma)
{
	if (tinyoled_fb_collect_mmap_damage(vma->vm_private_data))
		tinyoled_fb_add_damage(vma->vm_private_data, false);
}

static const struct vm_operations_struct tinyoled_vm_ops = {
	.fault = tinyoled_vm_fault,
	.page_mkwrite = tinyoled_vm_mkwrite,
	.close = tinyoled_vm_close,
};

int tinyoled_fb_mmap(struct fb_info *info, struct vm_area_struct *vma)
{
	vma->vm_ops = &tinyoled_vm_ops;
	vma->vm_private_data = info->par;
	compat_vm_flags_set(vma, VM_DONTEXPAND | VM_DONTDUMP);
	return 0;
}
