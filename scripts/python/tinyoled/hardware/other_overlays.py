# SPDX-License-Identifier: GPL-2.0-only
"""
The pins and chip selects of Raspberry Pi's common overlays, as they are for Linux 6.18.

The overlays for the I2C and SPI buses themselves are in buses.py.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from ..config_txt.config_txt import Overlay


class Needs(NamedTuple):
    """
    What an overlay uses. Each field is a list of words.

    A pin is a GPIO number, or the parameter that chooses it with its default, as in gpiopin=4.
    It has no default if the overlay uses it only when that parameter is given.
    """

    gpios: str = ""  # its driver always requests these, so nothing else can
    functions: str = ""  # these are given to a controller, such as I2S or a UART
    perhaps: str = ""  # these are interrupts, or are requested only once its chip has answered
    selects: str = ""  # its chip selects, unless a parameter such as spi0-1 or cs=1 says otherwise
    bus: str = ""  # a bus that it switches on


I2S = "18 19 20 21"
BOTH = "spi0.0 spi0.1"

# Each pattern is for a whole name, or for a name and one of its flags.
OVERLAYS = {
    "w1-gpio|dht11": Needs(gpios="gpiopin=4"),
    "w1-gpio-pullup": Needs(gpios="gpiopin=4 extpullup=5"),
    "gpio-ir|gpio-ir-tx": Needs(gpios="gpio_pin=18"),
    "gpio-fan": Needs(gpios="gpiopin=12"),
    "gpio-shutdown": Needs(gpios="gpio_pin=3"),
    "gpio-poweroff": Needs(gpios="gpiopin=26"),
    "gpio-key": Needs(gpios="gpio=3"),
    "gpio-led": Needs(gpios="gpio=19"),
    "pps-gpio": Needs(gpios="gpiopin=18"),
    "pwm-gpio": Needs(gpios="gpio=4"),
    "pwm-gpio-fan": Needs(gpios="fan_gpio=18"),
    "rotary-encoder": Needs(gpios="pin_a=4 pin_b=17"),
    "i2c-rtc-gpio": Needs(gpios="i2c_gpio_sda=23 i2c_gpio_scl=24"),
    "mcp23017": Needs(perhaps="gpiopin=4"),

    "pwm": Needs(functions="pin=18"),
    "pwm-2chan": Needs(functions="pin=18 pin2=19"),
    "pwm-ir-tx": Needs(functions="gpio_pin=18"),
    "uart0-pi5": Needs(functions="14 15"),
    "uart2|uart1-pi5": Needs(functions="0 1"),
    "uart3|uart2-pi5": Needs(functions="4 5"),
    "uart4|uart3-pi5": Needs(functions="8 9"),
    "uart5|uart4-pi5": Needs(functions="12 13"),

    "mcp2515-can0": Needs(perhaps="interrupt=25", selects="spi0.0"),
    "mcp2515-can1": Needs(perhaps="interrupt=25", selects="spi0.1"),
    "mcp2515|mcp251xfd": Needs(perhaps="interrupt=25", selects="spi0.0"),
    "seeed-can-fd-hat-v2": Needs(perhaps="24 25", selects=BOTH),
    "waveshare-can-fd-hat-mode-b": Needs(perhaps="16 25", selects=BOTH),
    "enc28j60|w5500": Needs(perhaps="int_pin=25", selects="spi0.0"),
    "sc16is75x-spi": Needs(perhaps="int_pin=24", selects="spi0.0"),
    "mcp3008|mcp3202": Needs(),
    "ads7846": Needs(perhaps="penirq=", selects="spi0.1"),
    "tpm-slb9670": Needs(selects="spi0.1"),
    "rpi-tv": Needs(selects="spi0.0"),

    "pitft22": Needs(gpios="25", selects="spi0.0"),
    "pitft28-capacitive": Needs(gpios="25", perhaps="24", selects="spi0.0"),
    "pitft(28|35)-resistive": Needs(gpios="25", perhaps="24", selects=BOTH),
    "piscreen|piscreen2r": Needs(gpios="17 22 24 25", selects=BOTH),
    "minipitft13": Needs(gpios="25 26", selects="spi0.0"),
    "ssd13(27|31|51)-spi": Needs(gpios="dc_pin=24 reset_pin=25", selects="spi0.0"),
    "fbtft": Needs(gpios="dc_pin= reset_pin= led_pin=", selects="spi0.0"),
    "mipi-dbi-spi": Needs(gpios="dc-gpio= reset-gpio= backlight-gpio=", selects="spi0.0"),

    "hifiberry-digi-pro": Needs(functions=I2S, perhaps="5 6"),
    "hifiberry-amp100": Needs(functions=I2S, perhaps="4 17"),
    "hifiberry-amp3": Needs(functions=I2S, perhaps="17 23"),
    "hifiberry-amp4pro": Needs(functions=I2S, perhaps="4"),
    "hifiberry-dacplushd": Needs(functions=I2S, perhaps="16"),
    "iqaudio-dacplus|rpi-digiampplus": Needs(functions=I2S, perhaps="22"),
    "allo-boss-dac-pcm512x-audio": Needs(functions=I2S, perhaps="6"),
    "googlevoicehat-soundcard": Needs(functions=I2S, perhaps="16"),
    "max98357a,no-sdmode": Needs(functions=I2S),
    "max98357a": Needs(functions=I2S, perhaps="sdmode-pin=4"),
    "hifiberry-(adc|amp|dac|digi|dacplus(|-std|-pro|adc|adcpro|dsp))": Needs(functions=I2S),
    "iqaudio-(codec|dac|digi-wm8804-audio)|justboom-(both|dac|digi)": Needs(functions=I2S),
    "rpi-(dacplus|dacpro|codeczero)|i2s-dac|wm8960-soundcard": Needs(functions=I2S),

    # These are no overlays, but settings that switch on a part of the Pi.
    "dtparam=i2s": Needs(functions=I2S),
    "dtparam=spi": Needs(bus="spi0"),
    "dtparam=i2c(_arm|1|)": Needs(bus="i2c1"),
    "enable_uart": Needs(functions="14 15"),
}


def needs_of(overlay: Overlay, family: str) -> Needs | None:
    """Return an overlay's row. A Pi 5 loads a variant of some overlays, which ends in -pi5."""
    name = overlay.name.removesuffix("-pi5")
    spellings = [f"{name},{flag}" for flag in overlay.params]
    if family == "pi5":
        spellings.append(f"{name}-pi5")
    spellings.append(name)
    return next((needs for spelling in spellings for pattern, needs in OVERLAYS.items()
                 if re.fullmatch(pattern, spelling)), None)


def chip_selects(overlay: Overlay, needs: Needs) -> list[str]:
    """Return the names, such as spi0.1, of the chip selects that an overlay of the table takes."""
    chosen = [f"{found[1]}.{found[2]}" for name in overlay.params
              if (found := re.fullmatch(r"(spi\d)-(\d)(-present)?", name))]
    if "cs" in overlay.params:
        return [f"spi0.{overlay.params['cs']}"]
    return chosen or needs.selects.split()
