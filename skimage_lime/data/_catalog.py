"""The files that can be downloaded: where each lives, and how to check it."""

from typing import NamedTuple

# Each names a commit, so that the files under it cannot change.
_GB82 = "gianni-rosato/gb82-image-set/502f9f94cb73d1ad5c89ce06fe6b100d0a27df8f"
_BRACKET = (
    "ericardomuten/nightmode-exposure-fusion/72d64014a27c88aeadff91e3e8255321c316eb37"
)
_BUDGIE = "BuddiesOfBudgie/budgie-backgrounds/82067426f1dde366e9c9038fdbe457c2527525dd"
_ELEMENTARY = "elementary/wallpapers/f28b86144ba01d788ac61ad198ca16fa9477913f"
_WORDPRESS = "WordPress/community-themes/1548d8f984a9b9d567754f02e9415776a7373dc8"
_KIND = "zhangyhuaee/KinD_plus/6e50ecdbf092420276bf4cf18f7343110b20e17f"


class Remote(NamedTuple):
    """One file."""

    file_name: str  # In the cache, or in the user's folder.
    address: str  # Repository, commit and path.
    sha256: str


class Entry(NamedTuple):
    """The file of one photograph, and how to do without it."""

    file_name: str
    address: str
    sha256: str
    shape: tuple[int, int]
    stand_in: str  # A picture that is installed with scikit-image.


def _gb82(name: str, stand_in: str, sha256: str) -> Entry:
    address = f"{_GB82}/png/{name}-lossless.png"
    return Entry(f"gb82_{name}.png", address, sha256, (576, 576), stand_in)


def _garden(number: int, sha256: str) -> Entry:
    address = f"{_BRACKET}/Kebun/{number}.jpg"
    return Entry(f"garden_{number}.jpg", address, sha256, (3024, 4032), "coffee")


# A copy of the authors' release, whose own address names no version.
NIQE_MODEL = Remote(
    "modelparameters.mat",
    f"{_KIND}/Bovik_NIQE_SPL2013/modelparameters.mat",
    "fa2aa4d12dd9595c3fb6bf8b4e1a15c79d5d1469238d0901c88dead195be578d",
)

CATALOG = {
    "city": _gb82(
        "city",
        "astronaut",
        "92950cec34adafe5a2d8ca5c247ec04df1a8de508f602ef683c838e1e2804aa7",
    ),
    "night": _gb82(
        "night",
        "camera",
        "4ce7ff45f98595f3c7d782e2e6abd97bacb88f284ffe170dbe33a25bcca62082",
    ),
    "pixel": _gb82(
        "pixel",
        "coffee",
        "212c7b26c48f67b3aefafeb7403622be45f4831149d4b8644ad4007ee77e51fa",
    ),
    "prudential": _gb82(
        "prudential",
        "rocket",
        "4eb79a990611369371d79487e4dbb40ce5c53e08aa3149bcc8e15ebe68c5ab11",
    ),
    "rain": _gb82(
        "rain",
        "chelsea",
        "0efb4acbd4e177966da578024a952fe2ace2fb6cf2ca9f21a2c6d8dd6166fa2f",
    ),
    "sunset": _gb82(
        "sunset",
        "rocket",
        "55b92efdce2a51e9e2a6fb2c1030ff8741ed085597a7fa20aba260aec4889eaa",
    ),
    "guitar": _gb82(
        "guitar",
        "coffee",
        "24e1cf12a305c4de4881477f9dff26fda9e49c8a312d5a97fa23cdd8cc25d75d",
    ),
    "garden_5": _garden(
        5, "759391e9fb2ea39c378842848a16a13217fbae4ff2d39da61a017621fc0d0b91"
    ),
    "garden_7": _garden(
        7, "314dc3c8980d692bfe8b24327911335e1d1b2e01b5c68a23935c9ebc30fd49ec"
    ),
    "garden_8": _garden(
        8, "8bdc0cecfad3def041ea778fbf190c0f7c9ac12ef5326e71c694fdc5d5db06e9"
    ),
    "garden_10": _garden(
        10, "55e0f7be7a26558f559473ced4392d88d589a83fbce8df548fee12f756f82b67"
    ),
    "bridge": Entry(
        "budgie_high-trestle-trail.jpg",
        f"{_BUDGIE}/backgrounds/high-trestle-trail.jpg",
        "d1687deb1239112b75a2d4a47ac1717cc15116c3b06d7237b61b551554e7b6b4",
        (2560, 3841),
        "rocket",
    ),
    "flowers": Entry(
        "budgie_blue-periwinkle.jpg",
        f"{_BUDGIE}/backgrounds/blue-periwinkle.jpg",
        "312a76bf05affc7db4555127fd856d1387ebdd45f5d86b64cd2e6c428380b2e4",
        (2560, 3840),
        "chelsea",
    ),
    "lantern": Entry(
        "lantern.jpg",
        f"{_ELEMENTARY}/backgrounds/Mr.%20Lee.jpg",
        "6796ce736bcb92e18ede68efaa743412e1208018c1823ba8b6309c34167260df",
        (2984, 4476),
        "coffee",
    ),
    "portrait": Entry(
        "portrait.jpg",
        f"{_WORDPRESS}/blue-note/assets/images/Ethel-Waters.jpg",
        "e22b1dac4559651506e4a0be8abf86046df7b9f0c936f665fe12f28a29715fcb",
        (2160, 2062),
        "camera",
    ),
}
