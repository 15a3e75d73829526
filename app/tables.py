from core.wording import angle_text

__all__ = ["angle_text"]
