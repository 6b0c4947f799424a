# SPDX-License-Identifier: GPL-2.0-only
obj-$(CONFIG_DRM_TINYOLED) += tinyoled.o

tinyoled-y := device.o module.o
tinyoled-y += $(addprefix client/,backlight.o card.o debugfs.o history.o kms.o layout.o plane.o \
				  screen.o sysfs.o vblank.o)
tinyoled-$(CONFIG_DRM_FBDEV_EMULATION) += $(addprefix client/,fbdev.o fbdev_blank.o fbdev_buffer.o \
							      fbdev_draw.o fbdev_mmap.o fbdev_number.o \
							      fbdev_vsync.o timed_work.o)
tinyoled-y += $(addprefix panel/,panel.o power.o sent.o settings.o target.o watch.o worker.o)
tinyoled-y += $(addprefix chip/,chip.o column_scroll.o config.o description.o detect.o glass.o \
				limits.o marquee.o node.o registers.o types.o wiring.o)
tinyoled-y += $(addprefix picture/,convert.o cover.o plan.o scroll.o slide.o)
tinyoled-y += bus/bus.o bus/timing.o
tinyoled-$(if $(CONFIG_I2C),y) += bus/i2c.o
tinyoled-$(CONFIG_SPI_MASTER) += bus/spi.o
tinyoled-$(CONFIG_GPIOLIB) += bus/parallel.o

# For compat.h. Vendors backport, so look in the headers and not at the version.
have = $(shell grep -qsE '$(2)' $(addprefix $(srctree)/include/,$(3)) && echo -DHAVE_$(1))

tinyoled-features := \
	$(call have,ATOMIC_COMMIT,^struct drm_atomic_commit \{,drm/drm_atomic.h) \
	$(call have,BACKLIGHT_CONTROLS_DEVICE,\*controls_device,linux/backlight.h) \
	$(call have,DMA_BUF_UNLOCKED,dma_buf_vmap_unlocked,linux/dma-buf.h) \
	$(call have,DRIVER_DATE,char \*date;,drm/drm_drv.h) \
	$(call have,FB_NUMBERS,fb_set_lowest_dynamic_fb,linux/fb.h) \
	$(call have,HRTIMER_SETUP,void hrtimer_setup\>,linux/hrtimer.h) \
	$(call have,I2C_PROBE_NEW,\*probe_new,linux/i2c.h) \
	$(call have,PAGE_MAPCOUNT,inline int page_mapcount\>,linux/mm.h) \
	$(call have,VM_FLAGS_SET,void vm_flags_set\>,linux/mm.h)
ccflags-y += $(tinyoled-features)
