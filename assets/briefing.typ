// The briefing's page design. Its words arrive as JSON strings, which typst never reads as markup.
#let briefing = json(bytes(sys.inputs.briefing))
#let (dark, muted, blue) = (rgb("#262626"), rgb("#5A5A5A"), rgb("#0072B2"))

#set document(title: briefing.title, date: none)
#set text(font: "DejaVu Sans", size: 9.5pt, fill: dark, lang: "en", ligatures: false)
#set par(leading: 0.6em, spacing: 0.9em)
#set page(
  paper: briefing.paper,
  margin: (x: 17mm, top: 18mm, bottom: 22mm),
  footer: context text(size: 7.5pt, fill: muted, grid(
    columns: (1fr, auto),
    gutter: 2em,
    briefing.footer, counter(page).display("1 of 1", both: true),
  )),
)
#show heading: set text(size: 12pt, fill: blue)
#show heading: set block(above: 1.7em, below: 0.8em)
// A very long word may break anywhere, rather than run off the page.
#show regex("\\S{40,}"): word => word.text.clusters().join(sym.zws)

#let marked(bar, fill, body) = block(
  width: 100%, inset: (x: 8pt, y: 6pt), stroke: (left: 3pt + bar), fill: fill, body,
)

#let paragraph(part) = {
  let body = if part.lead == "" { part.text } else [#strong(part.lead) #part.text]
  if part.style == "note" { marked(blue, rgb("#EEF4F8"), body) }
  else if part.style == "notice" { marked(rgb("#B36B00"), rgb("#FFF3CD"), body) }
  else if part.style == "warning" { marked(rgb("#A8320F"), rgb("#FDE7E1"), body) }
  else if part.style == "aside" { par(text(size: 8.5pt, fill: muted, body)) }
  else { par(body) }
}

#let tabulated(part) = block(breakable: part.rows.len() > 24, above: 1.1em, {
  if part.caption != "" { block(sticky: true, below: 0.5em, strong(part.caption)) }
  set text(size: 8.5pt * part.scale)
  table(
    columns: part.widths.map(share => share * 100%),
    align: (x, y) => (if part.is_text.at(x) { left } else { right }) + (if y == 0 { bottom } else { top }),
    inset: (x: 5pt * part.scale, y: 4pt),
    stroke: (x, y) => (bottom: if y == 0 { 1pt + dark } else { 0.4pt + luma(215) }),
    table.header(..part.headings.map(strong)),
    ..part.rows.flatten(),
  )
  if part.footer != "" { block(above: 0.7em, text(size: 7pt, fill: muted, part.footer)) }
})

// A picture too tall for a page shrinks to fit it.
#let pictured(part) = layout(room => {
  let picture = image.with(bytes(part.svg), format: "svg", alt: part.alt)
  let whole = picture(width: room.width)
  if measure(whole).height < 200mm { whole } else { picture(height: 200mm) }
})

#text(size: 20pt, weight: "bold", briefing.title)
#for line in briefing.subtitles { par(text(size: 10.5pt, fill: muted, line)) }

#let appendix = briefing.sections.position(section => section.part == "appendix")

#for (at, section) in briefing.sections.enumerate() {
  if at == appendix { pagebreak(weak: true) }
  heading(section.heading)
  set text(size: 8.5pt) if section.part == "appendix"
  for part in section.blocks {
    // A warning stays on the page of the exhibit that it stands above.
    let leads = section.part == "exhibit" and part.at("style", default: "") in ("warning", "notice")
    if leads { block(sticky: true, paragraph(part)) }
    else if part.kind == "figure" { block(sticky: true, pictured(part)) }
    else if part.kind == "table" { tabulated(part) }
    else if part.kind == "bullets" {
      block(sticky: true, above: 1.3em, below: 0.6em, strong(part.lead))
      list(..part.items)
    } else { paragraph(part) }
  }
}
