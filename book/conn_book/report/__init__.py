"""The analysis behind the chapter your_recording and ``conn-book report``."""
