"""The one error that the doubles add to the firmwares' own."""


class Fault(BaseException):
    """Misuse that a real board would not report, or a feature that the doubles lack.

    Not an Exception, so that no fallback in the code under test can swallow it.
    """
