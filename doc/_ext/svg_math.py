"""Draw equations as inline SVG at build time: no LaTeX, script or font is needed."""

import re
from xml.etree import ElementTree

import ziamath
from docutils import nodes
from sphinx.util import logging
from sphinx.util.math import get_node_equation_number
from ziamath.tex import tex2mml

logger = logging.getLogger(__name__)

# Equations are drawn at this size, and then measured in em to follow the text.
FONT_SIZE = 20
# The maths font looks small beside the theme's sans-serif text.
UNITS_PER_EM = FONT_SIZE / 1.12
# ziamath stretches a hat until it is wider than its letter.
WIDE_HAT, NARROW_HAT = "&#x00302;", "&#x002C6;"
UNKNOWN_COMMAND = re.compile(r"\\[A-Za-z]+")


def draw(latex, node, *, inline):
    """Return an SVG element that sits on the baseline, in the colour of the text."""
    latex = " ".join(latex.split())
    if not inline and r"\begin" not in latex and ("&" in latex or r"\\" in latex):
        latex = rf"\begin{{aligned}} {latex} \end{{aligned}}"
    mathml = tex2mml(latex, inline=inline).replace(WIDE_HAT, NARROW_HAT)
    equation = ziamath.Math(mathml, size=FONT_SIZE)
    for command in UNKNOWN_COMMAND.findall("".join(equation.mathml.itertext())):
        logger.warning("cannot draw %s in an equation", command, location=node)
    svg = equation.svgxml()
    _, top, width, height = (
        float(number) / UNITS_PER_EM for number in svg.get("viewBox").split()
    )
    svg.attrib |= {
        "width": f"{width:.3f}em",
        "height": f"{height:.3f}em",
        "style": f"vertical-align: {-(top + height):.3f}em",
        "role": "img",
        "aria-label": latex,
    }
    return ElementTree.tostring(svg, encoding="unicode")


def visit_inline(translator, node):
    """Write the ``:math:`` role."""
    svg = draw(node.astext(), node, inline=True)
    translator.body.append(f'<span class="svg-math">{svg}</span>')
    raise nodes.SkipNode


def visit_block(translator, node):
    """Write the ``math`` directive, in which a blank line starts a new equation."""
    translator.body.append(translator.starttag(node, "div", CLASS="svg-math"))
    if node.get("number"):
        number = get_node_equation_number(translator, node)
        translator.body.append(f'<span class="eqno">({number})</span>')
    for latex in filter(str.strip, node.astext().split("\n\n")):
        translator.body.append(f"<div>{draw(latex, node, inline=False)}</div>")
    translator.body.append("</div>\n")
    raise nodes.SkipNode


def setup(app):
    """Register the renderer as ``html_math_renderer = "svg"``."""
    ziamath.config.svg2 = False  # SVG 2 would repeat each glyph's id on a page.
    ziamath.config.precision = 2
    ziamath.config.math.color = "currentColor"
    app.add_html_math_renderer("svg", (visit_inline, None), (visit_block, None))
    return {"parallel_read_safe": True}
