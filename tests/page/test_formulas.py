import pytest
from playwright.sync_api import expect

from components.maths import mathml
from ncps_core import SCHEMES

from .test_live import QUICK

# What is drawn, in one line: fractions as (a)/(b), scripts after ^ and _, and no invisible marks.
READ = r"""(holder) => {
    const read = (node) => {
        const [a, b, c] = [...node.children].map(read);
        const forms = {
            mfrac: `(${a})/(${b})`, msup: `${a}^${b}`, msub: `${a}_${b}`, munder: `${a}_${b} `,
            msubsup: `${a}_${b}^${c}`, msqrt: `√(${[a, b, c].join("")})`,
        };
        const parts = node.children.length ? [...node.children].map(read).join("") : null;
        return forms[node.localName] ?? parts ?? node.textContent;
    };
    return read(holder.querySelector("math")).replace(/[\u2061-\u2064]/g, "");
}"""


def test_the_formulas_follow_edits_lessons_and_back(visit):
    def shows(name, text):
        app.until(f"({READ})(document.getElementById('{name}')).includes({text!r})")

    app = visit(f"?d=3&dt=0.01&{QUICK}")
    shows("equation", "dX^i=∑_j≠i (1)/(X^i−X^j)dt+dW^i,i=1,...,3")
    shows("this-scheme", "g_i^′=√(y_i^2+4γ_i,i+1Δ)")
    app.type("gamma", "2.5")
    shows("equation", "(2.5)/(X^i−X^j)")
    app.type("drift", "-sin(x)")
    shows("equation", "(∑_j≠i (2.5)/(X^i−X^j)−sin(X^i))dt")
    app.type("sigma", "sqrt(1 + x^2)")
    shows("equation", "dt+√(1+(X^i)^2)dW^i")
    app.choose("scheme", "Semi-implicit")
    shows("this-scheme", "x^′=x+ΔF(x^′)+Δb(x)+n")
    app.runs("scheme", "semi-implicit").menu("Lessons", "Dyson's β = 1, 2, 4")
    shows("equation", "dX^i=∑_j≠i (0.5)/(X^i−X^j)dt+dW^i,i=1,...,4")
    shows("this-scheme", "F_near(x^′)")
    app.runs("gamma", "0.5").page.go_back()
    shows("equation", "−sin(X^i))dt+√(1+(X^i)^2)dW^i,i=1,...,3")
    shows("this-scheme", "x^′=x+ΔF(x^′)+Δb(x)+n")
    expect(app["#this-scheme"]).to_contain_text("Ngo and Taguchi's semi-implicit")


@pytest.mark.parametrize(
    "latex",
    [
        r"\left(\sum_{j \ne i} \cot\frac{\theta^i - \theta^j}{2} + \coth\sqrt{X^i}\right)",
        " ".join(scheme.formula for scheme in SCHEMES.values()),
    ],
    ids=["functions", "schemes"],
)
def test_a_formula_needs_no_font_of_the_machine(visit, latex):
    app = visit(f"?dt=0.1&{QUICK}").reaches("finished")
    app["#equation .maths"].evaluate("(e, text) => (e.dataset.mathml = text)", mathml(latex))
    app["#equation math"].evaluate("(e) => e.getBoundingClientRect() && document.fonts.ready")
    tools = app.page.context.new_cdp_session(app.page)
    root = tools.send("DOM.getDocument")["root"]["nodeId"]
    tools.send("CSS.enable")
    leaves = {"nodeId": root, "selector": "#equation :is(mi, mo, mn, mtext)"}
    fonts = {
        (font["familyName"], font["isCustomFont"])
        for node in tools.send("DOM.querySelectorAll", leaves)["nodeIds"]
        for font in tools.send("CSS.getPlatformFontsForNode", {"nodeId": node})["fonts"]
    }
    assert fonts == {("STIX Two Math", True)}
