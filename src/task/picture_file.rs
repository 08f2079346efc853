//! Saving a picture in the format that the name of its file asks for.

use super::destination::{Destination, shown};
use super::plot::Picture;
#[cfg(feature = "pdf-png")]
use crate::draw::convert;
use crate::error::{Result, refuse};
use std::path::Path;

/// Endings that promise a picture format which is not written.
const OTHER_FORMATS: &str = "ai apng avif bmp cgm dvi dxf emf eps epsf fig gif heic heif ico jfif \
    jp2 jpe jpeg jpg jxl odg pam pbm pcx pgf pgm pnm ppm ps psd qoi svgz tex tga tif tiff tikz webp \
    wmf xbm xcf xpm";

#[derive(Clone, Copy)]
pub enum Format {
    Svg,
    #[cfg(feature = "pdf-png")]
    Pdf,
    #[cfg(feature = "pdf-png")]
    Png,
}

impl Format {
    /// The format that the path names.
    pub fn of(path: &Path) -> Result<Self> {
        let place = shown(path);
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            #[cfg(feature = "pdf-png")]
            "pdf" => Ok(Self::Pdf),
            #[cfg(feature = "pdf-png")]
            "png" => Ok(Self::Png),
            #[cfg(not(feature = "pdf-png"))]
            "pdf" | "png" => {
                refuse!("{place}: this build lacks the feature `pdf-png`; write a .svg file")
            }
            ending if OTHER_FORMATS.split(' ').any(|other| other == ending) => {
                refuse!("{place}: the format .{ending} is not written; use .svg, .pdf or .png")
            }
            _ => Ok(Self::Svg),
        }
    }

    fn is_png(self) -> bool {
        match self {
            #[cfg(feature = "pdf-png")]
            Self::Png => true,
            _ => false,
        }
    }

    /// Writes the picture. Returns a warning if the built-in font lacks some of its characters.
    pub fn write(self, picture: &Picture, destination: &Destination) -> Result<Option<String>> {
        let svg = picture.svg();
        if picture.png_width.is_some() && !self.is_png() {
            refuse!("--width: only a .png file has a width in pixels");
        }
        let (bytes, warning): (Vec<u8>, _) = match self {
            Self::Svg => (svg.into(), None),
            #[cfg(feature = "pdf-png")]
            Self::Pdf => (convert::pdf(svg)?, convert::font_warning(svg)?),
            #[cfg(feature = "pdf-png")]
            Self::Png => (picture.to_png()?, convert::font_warning(svg)?),
        };
        destination.write(bytes).map(|()| warning)
    }
}

impl Picture {
    /// Writes PDF or PNG if the path ends so, and otherwise SVG. Returns a warning if the font of
    /// PDF and PNG lacks some characters of the title.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Option<String>> {
        Format::of(path.as_ref())?.write(self, &Destination::file(path.as_ref())?)
    }
}
