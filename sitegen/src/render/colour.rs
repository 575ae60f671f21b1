//! A program's colour, made dark or light enough for WCAG's AAA contrast on every background of the pages.

use palette::{Mix, Srgb, color_difference::Wcag21RelativeContrast};

const WHITE: Srgb<u8> = Srgb::new(0xff, 0xff, 0xff);
const BLACK: Srgb<u8> = Srgb::new(0, 0, 0);
const DARK_PAGE: Srgb<u8> = Srgb::new(0x12, 0x18, 0x1a);
/// No background of the light pages is darker, and none of the dark pages is lighter.
const DARKEST_LIGHT: Srgb<u8> = Srgb::new(0xe8, 0xe8, 0xe8);
const LIGHTEST_DARK: Srgb<u8> = Srgb::new(0x36, 0x36, 0x36);

pub fn style(colour: Srgb<u8>) -> String {
    let (accent, tint) = (readable(colour, BLACK, DARKEST_LIGHT), mix(colour, WHITE, 92));
    let (dark_accent, dark_tint) = (readable(colour, WHITE, LIGHTEST_DARK), mix(colour, DARK_PAGE, 90));
    format!(
        ":root{{--accent:#{accent:x};--tint:#{tint:x}}}\n@media (prefers-color-scheme:dark){{\
         :root{{--accent:#{dark_accent:x};--tint:#{dark_tint:x};--on-accent:#{DARK_PAGE:x}}}}}\n"
    )
}

/// The colour itself, or the first step from it towards `extreme` that stands out from `background`.
fn readable(colour: Srgb<u8>, extreme: Srgb<u8>, background: Srgb<u8>) -> Srgb<u8> {
    let stands_out = |step: &Srgb<u8>| step.into_format::<f32>().has_enhanced_contrast_text(background.into_format());
    (0..100).map(|percent| mix(colour, extreme, percent)).find(stands_out).unwrap_or(extreme)
}

fn mix(from: Srgb<u8>, to: Srgb<u8>, percent: u8) -> Srgb<u8> {
    from.into_format::<f32>().mix(to.into_format(), f32::from(percent) / 100.0).into_format()
}
