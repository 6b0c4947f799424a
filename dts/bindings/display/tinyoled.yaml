# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/tinyoled.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: SSD1306 and related 1-bit OLED panels, for the tinyoled driver

maintainers:
  - tinyoled maintainers <maintainers@tinyoled.example>

description:
  The chip and the size are enough for an upright picture on common panels.
  Other defaults come from a table of known panels. The driver also checks the
  limits that depend on the chip and the size. It reads the same properties
  from nodes with the compatibles of solomon,ssd1307fb.yaml, with that
  binding's defaults.

properties:
  compatible:
    enum:
      # BEGIN GENERATED compatibles (make generate)
      - chipwealth,ch1115-tinyoled
      - chipwealth,ch1116-tinyoled
      - sinowealth,sh1106-tinyoled
      - sinowealth,sh1107-tinyoled
      - solomon,ssd1305-tinyoled
      - solomon,ssd1306-tinyoled
      - solomon,ssd1309-tinyoled
      - solomon,ssd1312-tinyoled
      - solomon,ssd1315-tinyoled
      # END GENERATED

  reg:
    maxItems: 1

  spi-max-frequency: true

  reset-gpios:
    maxItems: 1
    description:
      The RES pin, which is active low. Panels may share it. The driver then
      pulses it only while a single one of them is bound.

  dc-gpios:
    maxItems: 1
    description:
      The D/C pin, required for 4-wire SPI and the parallel buses. Panels on
      SPI may share it.

  data-gpios:
    minItems: 8
    maxItems: 8
    description: D0 to D7 of a parallel bus. The node is then on no bus, and has no reg.

  wr-gpios:
    maxItems: 1
    description: The WR pin of an 8080 bus, which is active low.

  rd-gpios:
    maxItems: 1
    description: The RD pin of an 8080 bus, which is active low. Without it, tie the pin high.

  enable-gpios:
    maxItems: 1
    description: The E pin of a 6800 bus.

  rw-gpios:
    maxItems: 1
    description: The R/W pin of a 6800 bus, high for a read. Without it, tie the pin low.

  cs-gpios:
    maxItems: 1
    description: The CS pin of a parallel bus, which is active low. Without it, tie the pin low.

  vcc-supply:
    description: The panel's supply, or its driving voltage if that is external.

  vbat-supply:
    description: The charge pump's input.

  # BEGIN GENERATED parameters (make generate)
  label:
    description:
      A name for one of several displays.

  solomon,width:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 132
    default: 128
    description:
      The columns of pixels, before any rotation.

  solomon,height:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 128
    default: 64
    description:
      The rows of pixels, before any rotation.

  width-mm:
    minimum: 1
    maximum: 1000
    description:
      The width in millimetres that programs are told.

  height-mm:
    minimum: 1
    maximum: 1000
    description:
      The height in millimetres that programs are told.

  rotation:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 90, 180, 270]
    default: 0
    description:
      Turns the picture counter-clockwise by so many degrees.

  solomon,col-offset:
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 131
    description:
      The first column of the chip's memory that is visible.

  solomon,page-offset:
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 7
    description:
      Moves the picture down the chip's memory, in steps of 8 rows.

  solomon,com-offset:
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 127
    description:
      Moves the picture by so many rows, or columns on an SH1107.

  solomon,dclk-div:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 16
    default: 1
    description:
      The divider of the display's clock.

  solomon,dclk-frq:
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 15
    description:
      The setting of the oscillator.

  solomon,prechargep1:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 15
    description:
      The low four bits of the precharge command, D9.

  solomon,prechargep2:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 15
    description:
      The high four bits of the precharge command, D9.

  tinyoled,vcomh:
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 255
    description:
      The COM deselect level, as command DB takes it.

  tinyoled,iref-microamp:
    enum: [0, 150, 240]
    description:
      The internal reference current in microamperes, or 0 for an external
      resistor.

  tinyoled,pump-millivolt:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [6400, 7400, 7500, 8000, 8500, 9000]
    description:
      The charge pump's voltage in millivolts.

  default-brightness:
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 255
    description:
      The brightness at boot, where 0 is off.

  tinyoled,fb-depth:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [1, 16, 32]
    default: 32
    description:
      The bits for each pixel in the framebuffer.

  tinyoled,fb-number:
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 31
    description:
      The N of /dev/fbN, which only Raspberry Pi's kernels let a driver choose.

  tinyoled,refresh-ms:
    maximum: 3600000
    default: 30000
    description:
      The driver sends everything again within this time, to repair unnoticed
      errors.

  tinyoled,max-transfer:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 1056
    description:
      The most bytes to send at once.

  tinyoled,invert:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1]
    default: 0
    description:
      1 swaps lit and dark. This is the first value of the sysfs file invert.

  tinyoled,all-on:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1]
    default: 0
    description:
      1 lights every pixel, as a test. This is the first value of the sysfs file
      all_on.

  tinyoled,conversion:
    $ref: /schemas/types.yaml#/definitions/string
    enum: [brightest, luminance, ordered, diffusion]
    default: brightest
    description:
      How colours become lit or dark. This is the first value of the sysfs file
      conversion.

  tinyoled,threshold:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 255
    default: 128
    description:
      The lowest level that is lit. This is the first value of the sysfs file
      threshold.

  tinyoled,gather-ms:
    maximum: 1000
    default: 0
    description:
      Waits this long after a change before showing it. This is the first value
      of the sysfs file gather_ms.

  tinyoled,chain-writes:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1]
    description:
      1 lets the driver send scattered changes together, which it does only on
      slow I2C adapters. This is the first value of the sysfs file chain_writes.

  tinyoled,idle-dim-sec:
    maximum: 86400
    default: 0
    description:
      Dims to an eighth after this long without a change. This is the first
      value of the sysfs file idle_dim.

  tinyoled,idle-off-sec:
    maximum: 86400
    default: 0
    description:
      Switches off after this long without a change. This is the first value of
      the sysfs file idle_off.

  tinyoled,shift-interval-sec:
    maximum: 86400
    default: 0
    description:
      Moves the picture by one pixel this often, round a square. This is the
      first value of the sysfs file shift_interval.

  tinyoled,mirror-x:
    type: boolean
    description:
      Swaps left and right, before the rotation.

  tinyoled,mirror-y:
    type: boolean
    description:
      Swaps top and bottom, before the rotation.

  solomon,com-seq:
    type: boolean
    description:
      The rows use the COM pins in sequence.

  tinyoled,com-alt:
    type: boolean
    description:
      The rows use the COM pins alternately.

  solomon,com-lrremap:
    type: boolean
    description:
      The two halves of the COM pins are swapped.

  solomon,segment-no-remap:
    type: boolean
    description:
      The columns run the other way.

  tinyoled,external-vcc:
    type: boolean
    description:
      The display's board makes the driving voltage, so the charge pump stays
      off.

  tinyoled,no-hw-scroll:
    type: boolean
    description:
      Does not let the chip scroll vertically.

  tinyoled,page-mode:
    type: boolean
    description:
      The chip is an imitation that takes only one page at a time.

  tinyoled,desktop:
    type: boolean
    description:
      Desktops, games and the boot screen may use the display.

  tinyoled,keep-lit:
    type: boolean
    description:
      The picture stays after shutdown.

  tinyoled,scroll-direction:
    $ref: /schemas/types.yaml#/definitions/string
    enum: [none, left, right, up, up-left, up-right, down, down-left, down-right]
    default: none
    description:
      The way in which the picture moves. This is the first value of the sysfs
      file scroll_direction.

  tinyoled,scroll-first-page:
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 7
    default: 0
    description:
      The first band of 8 rows that moves sideways, counted from the top. This
      is the first value of the sysfs file scroll_first_page.

  tinyoled,scroll-last-page:
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 7
    description:
      The last band of 8 rows that moves sideways. This is the first value of
      the sysfs file scroll_last_page.

  tinyoled,scroll-interval:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [1, 2, 3, 4, 5, 6, 25, 32, 64, 128, 256]
    default: 4
    description:
      The scans between steps. This is the first value of the sysfs file
      scroll_interval.

  tinyoled,scroll-step:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 63
    default: 1
    description:
      The rows of a vertical step. This is the first value of the sysfs file
      scroll_step.

  tinyoled,scroll-fixed-rows:
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 62
    default: 0
    description:
      The rows at the top that do not move vertically. This is the first value
      of the sysfs file scroll_fixed_rows.

  tinyoled,column-scroll:
    type: boolean
    description:
      Allows faster sideways motion, which the oldest SSD1306 lacks. This is the
      first value of the sysfs file column_scroll.

  tinyoled,ignore-nak:
    type: boolean
    description:
      The display never answers on I2C.

  tinyoled,no-detect:
    type: boolean
    description:
      Does not test whether an SSD1306 is really an SH1106.

  tinyoled,three-wire:
    type: boolean
    description:
      The display has no DC pin, and takes 9-bit words on SPI.

  solomon,com-invdir:
    type: boolean
    description:
      Scans the COM pins in reverse, which is the default for most of these
      compatibles.

  solomon,area-color-enable:
    type: boolean
    description:
      Switches on the area colour mode of an SSD1305.

  solomon,low-power:
    type: boolean
    description:
      Switches on the low power mode of an SSD1305.

  # END GENERATED

  solomon,lookup-table:
    $ref: /schemas/types.yaml#/definitions/uint8-array
    maxItems: 4
    description: Pulse widths of 31 to 63 for bank 0 and colours A to C, on the SSD1305.

required:
  - compatible

dependencies:
  data-gpios: [dc-gpios]
  cs-gpios: [data-gpios]
  rd-gpios: [wr-gpios]
  rw-gpios: [enable-gpios]

oneOf:
  - required: [reg]
  - required: [data-gpios, wr-gpios]
  - required: [data-gpios, enable-gpios]

allOf:
  - not:
      required:
        - solomon,com-seq
        - tinyoled,com-alt

additionalProperties: false

examples:
  - |
    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        display@3c {
            compatible = "solomon,ssd1306-tinyoled";
            reg = <0x3c>;
            solomon,height = <32>;
        };
    };
  - |
    display {
        compatible = "solomon,ssd1309-tinyoled";
        data-gpios = <&gpio 0 0>, <&gpio 1 0>, <&gpio 2 0>, <&gpio 3 0>,
                     <&gpio 4 0>, <&gpio 5 0>, <&gpio 6 0>, <&gpio 7 0>;
        dc-gpios = <&gpio 8 0>;
        wr-gpios = <&gpio 9 1>;
    };
