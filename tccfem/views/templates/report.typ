// The report as a PDF. All of its text comes as data, and none is evaluated.
#let report = json(bytes(sys.inputs.report))
#let grey = luma(85)
#let colours = (red: rgb("b3261e"), yellow: rgb("8a5a00"), green: rgb("1b6e3c"))

#set document(title: report.title, author: report.author, date: none)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 9.5pt, lang: "en", hyphenate: false)
#set par(leading: 0.5em, spacing: 0.7em)
#set list(spacing: 0.55em)
#set page(
  paper: "a4",
  margin: (x: 16mm, top: 18mm, bottom: 16mm),
  header: context if here().page() > 1 { text(8pt, grey, report.running) },
  footer: context align(right, text(8pt, grey)[Page #counter(page).display("1 of 1", both: true)]),
)
#show heading.where(level: 1): it => block(
  width: 100%, above: 1.3em, below: 0.7em, stroke: (bottom: 0.7pt), inset: (bottom: 3pt),
  sticky: true, text(12pt, it.body),
)
#show heading.where(level: 2): it => block(above: 1em, below: 0.55em, sticky: true, text(10pt, it.body))

#let styled(words, style) = text(
  weight: if "bold" in style { "bold" } else { "regular" },
  fill: colours.at(style.split(" ").last(), default: black),
  words,
)

// See formulas.py for the nodes.
#let typeset(piece) = piece.map(node => {
  let (kind, first, ..rest) = node
  if kind == "name" { math.italic(symbol(first)) }
  else if kind == "sign" { if first == "," { $,$ + sym.zws } else { $#symbol(first)$ } }
  else if kind == "mark" { math.class("normal", symbol(first)) }
  else if kind == "number" { math.upright(first) }
  else if kind == "word" { math.class("normal", math.upright(first)) }
  else if kind == "sub" { math.attach(typeset(first), br: typeset(rest.at(0))) }
  else if kind == "power" { math.attach(typeset(first), tr: typeset(rest.at(0))) }
  else if kind == "over" { math.frac(typeset(first), typeset(rest.at(0))) }
  else if kind == "root" { math.sqrt(typeset(first)) }
  else { math.lr([#symbol(first)#typeset(rest.at(0))#symbol(rest.at(1))]) }
}).join()

#let formula(line) = {
  line.formula.map(node => {
    let own = typeset((node,))
    if node.at(0) in ("over", "root", "fence", "power") { math.display(own) } else { own }
  }).join()
}
#let about(line) = text(6.8pt, if line.unconfirmed { colours.yellow } else { grey }, line.about)

#let sheet(own) = {
  block(above: 1.1em, below: 0.5em, sticky: true, width: 100%, fill: luma(236), inset: 2.5pt, strong(own.title))
  if own.note != "" { block(sticky: true, below: 0.6em, text(7.5pt, grey, own.note)) }
  for run in own.runs {
    par(hanging-indent: if run.len() == 1 { 1em } else { 0em }, run.map(line => {
      let shown = math.equation(formula(line))
      if run.len() > 1 { box(shown) } else { shown }
      if line.about != "" { [ ]; h(0.3em, weak: false); about(line) }
    }).join([; #h(0.5em)]))
  }
  if own.outcome.text != "" {
    par[#styled(own.outcome.text, own.outcome.style) #text(7pt, colours.yellow, own.caution)]
  }
}

#let tabled(own) = {
  set text(8.3pt, number-width: "tabular")
  let count = own.header.len()
  let longest = range(count).map(n => calc.max(..own.rows.map(row => row.at(n).at(0).len())))
  let widest = range(own.left).sorted(key: n => longest.at(n)).last()
  let wide = longest.sum() > 70
  table(
    columns: range(count).map(n => if n == widest and wide { 1fr } else { auto }),
    align: (n, _) => if n < own.left { left } else { right },
    inset: (x: if wide { 3pt } else { 6pt }, y: 2.3pt),
    stroke: (_, _) => (bottom: 0.3pt + luma(200)),
    ..if own.header.any(name => name != "") {
      (table.header(..own.header.map(strong), table.hline(stroke: 0.6pt)),)
    },
    ..own.rows.map(row => row.map(cell => styled(..cell))).flatten(),
  )
}

#text(17pt, weight: "bold", report.title)

#for own in report.blocks {
  if own.kind == "chapter" {
    if own.number == "A" { pagebreak(weak: true) }
    heading(if own.appendix { "Appendix " } + own.number + "\u{2002}" + own.title)
  } else if own.kind == "heading" {
    heading(level: 2, own.text)
  } else if own.kind == "text" {
    par(styled(own.text, own.style))
  } else if own.kind == "bullets" {
    list(..own.lines)
  } else if own.kind == "table" {
    tabled(own)
  } else if own.kind == "fields" {
    table(
      columns: (2fr, 2fr, 1fr), stroke: 0.5pt, inset: 4pt,
      ..own.boxes.map(((name, value)) => [#text(7pt, grey, name) \ #value~]),
    )
  } else if own.kind == "drawing" {
    block(breakable: false, width: 100%, above: 1em, below: 1em, {
      align(center, image(bytes(own.svg), format: "svg"))
      text(8pt, grey, own.caption)
    })
  } else if own.kind == "contents" {
    block(breakable: false, {
      heading(level: 2, "Contents")
      set text(8.5pt)
      outline(title: none, depth: 1)
    })
    context if query(outline).first().location().page() == 1 { pagebreak(weak: true) }
  } else if own.kind == "sheets" {
    set text(8pt)
    set par(spacing: 0.65em, leading: 0.45em)
    show math.equation: set text(7.6pt, top-edge: "bounds", bottom-edge: "bounds")
    columns(2, gutter: 5mm, own.sheets.map(sheet).join())
  } else if own.kind == "listing" {
    block(fill: luma(244), inset: 5pt, width: 100%, text(8pt, raw(own.text, block: true)))
  }
}
