//! VTK's image data, which ParaView opens.

use super::Folder;
use anyhow::Result;

/// B in tesla, `[z][y][x][3]` on the nodes of a cube about the origin, whose `side` is in metres.
pub fn field(
    folder: &mut Folder,
    name: &str,
    (nodes, side): (usize, f64),
    values: &[f32],
) -> Result<()> {
    let extent = format!("0 {0} 0 {0} 0 {0}", nodes - 1);
    let [origin, spacing] =
        [-0.5 * side, side / (nodes - 1) as f64].map(|own| format!("{own:e} {own:e} {own:e}"));
    folder.add(name, &mut |file| {
        writeln!(file, r#"<?xml version="1.0"?>"#)?;
        writeln!(file, r#"<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#)?;
        writeln!(file, r#"<ImageData WholeExtent="{extent}" Origin="{origin}" Spacing="{spacing}">"#)?;
        writeln!(file, r#"<Piece Extent="{extent}"><PointData Vectors="B">"#)?;
        writeln!(file, r#"<DataArray type="Float32" Name="B" NumberOfComponents="3" format="appended" offset="0"/>"#)?;
        write!(file, "</PointData></Piece></ImageData>\n<AppendedData encoding=\"raw\">\n_")?;
        file.write_all(&(size_of_val(values) as u64).to_le_bytes())?;
        values.iter().try_for_each(|value| file.write_all(&value.to_le_bytes()))?;
        Ok(write!(file, "\n</AppendedData>\n</VTKFile>\n")?)
    })
}
