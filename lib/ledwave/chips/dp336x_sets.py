"""Register sets reported on sibling chips. docs/dp336x.md says where each was seen.

A word is an address and a value, or a value each for red, green and blue. The driver sets 0x02.
"""

SET_UP_ONLY = True

_MIDDLE = " 043f 0504 0642 0700 08bf 0960 0abe 0b8b "
_FACTORY = (
    " 041a 05040400 0639 07000c0c 087f 09686b61 0abebfbe 0b282b31 0c58 0d081218 0e080b01 0f20"
)
_TRIMS = " 08bf 0960 0abe 0b282b31 "
_CATALOGUE = " 07080909" + _TRIMS + "0c98 0d081218"

SETS = {
    "empty": "",
    "dp3264-library": "1100 0200 033f" + _MIDDLE + "0c88 0d12",
    "dp3364s-common": "1100 0200 033f" + _MIDDLE + "0c08 0d12",
    "dp3364s-128x64": "037f 0200" + _MIDDLE + "0c88 0d12 1100",
    "dp3364s-factory": "0200 033f" + _FACTORY + " 15000404",
    "dp3364s-13bit": "0200 0300" + _FACTORY + " 1000",
    "dp3264s-factory": "1100 0200 033f 041f 05050404 0642 0700" + _TRIMS + "0c8c 0d081218",
    "dp3265-43-scan": "1100 0200 033f 041f 0504 0642" + _CATALOGUE,
    "dp3269-8-scan": "1100 0200 033f 043f 05040303 0618" + _CATALOGUE,
}
