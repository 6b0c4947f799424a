# SPDX-License-Identifier: GPL-2.0-only
obj-$(CONFIG_DRM_TINYOLED) += tinyoled.o

tinyoled-y := module.o probe/card.o probe/ids.o probe/match.o probe/probe.o
tinyoled-y += $(addprefix sysfs/,backlight.o debugfs.o layout.o sysfs.o)
tinyoled-y += $(addprefix kms/,kms.o plane.o vblank.o)
tinyoled-$(CONFIG_DRM_FBDEV_EMULATION) += \
	$(addprefix fbdev/,blank.o draw.o fbdev.o flush.o mmap.o number.o timed_work.o vsync.o)
tinyoled-y += $(addprefix scanout/,history.o scanout.o)
tinyoled-y += $(addprefix panel/,commit.o monitor.o panel.o power.o snapshot.o worker.o)
tinyoled-y += $(addprefix chip/,chip.o column_scroll.o detect.o registers.o send.o)
tinyoled-y += \
	$(addprefix config/,candidates.o config.o override.o parameters.o property.o settings.o)
tinyoled-y += $(addprefix tables/,chips.o panels.o)
tinyoled-y += $(addprefix picture/,convert.o convert_words.o)
tinyoled-y += $(addprefix plan/,chain.o column_scroll.o plan.o start_line.o windows.o)
tinyoled-y += $(addprefix bus/,bus.o shared_gpio.o timing.o)
tinyoled-$(if $(CONFIG_I2C),y) += probe/i2c.o bus/i2c.o
tinyoled-$(CONFIG_SPI_MASTER) += probe/spi.o bus/spi.o
tinyoled-$(CONFIG_GPIOLIB) += probe/parallel.o bus/parallel.o

# For compat.h. Vendors backport, so look in the headers and not at the version.
have = $(shell grep -qsE '$(2)' $(addprefix $(srctree)/include/,$(3)) && echo -DHAVE_$(1))

tinyoled-features := \
	$(call have,ATOMIC_COMMIT,^struct drm_atomic_commit \{,drm/drm_atomic.h) \
	$(call have,BACKLIGHT_CONTROLS_DEVICE,\*controls_device,linux/backlight.h) \
	$(call have,CONNECTOR_CREATE_STATE,helper_connector_create_state,drm/drm_atomic_state_helper.h) \
	$(call have,CRTC_CREATE_STATE,helper_crtc_create_state,drm/drm_atomic_state_helper.h) \
	$(call have,DMA_BUF_UNLOCKED,dma_buf_vmap_unlocked,linux/dma-buf.h) \
	$(call have,DRIVER_DATE,char \*date;,drm/drm_drv.h) \
	$(call have,FB_NUMBERS,fb_set_lowest_dynamic_fb,linux/fb.h) \
	$(call have,HRTIMER_SETUP,void hrtimer_setup\>,linux/hrtimer.h) \
	$(call have,I2C_PROBE_NEW,\*probe_new,linux/i2c.h) \
	$(call have,PAGE_MAPCOUNT,inline int page_mapcount\>,linux/mm.h) \
	$(call have,VM_FLAGS_SET,void vm_flags_set\>,linux/mm.h)
ccflags-y += $(tinyoled-features)
