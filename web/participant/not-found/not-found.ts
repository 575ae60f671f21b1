// Only for the text size and contrast.
import "../preferences.ts";
