/* SPDX-License-Identifier: GPL-2.0-only */
/* What the rest of the driver uses of the KMS interface. */
#ifndef TINYOLED_KMS_H
#define TINYOLED_KMS_H

#include "../device.h"

int tinyoled_kms_init(struct tinyoled_device *tdev);
void tinyoled_kms_redraw(struct tinyoled_device *tdev);

#endif
