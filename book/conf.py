"""Sphinx settings for the book. tools/build_site.py gathers its pages."""

import shopworn

project = html_title = "shopworn"
release = shopworn.__version__

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.mathjax", "sphinx-mathjax-offline"]
exclude_patterns = ["README.md", "examples"]
myst_enable_extensions = ["dollarmath", "amsmath"]
myst_heading_anchors = 4

# The stored outputs are the ones that nbval checks, so the book does not run the notebooks again.
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
nb_code_prompt_show = "Show code"
nb_code_prompt_hide = "Hide code"

autodoc_typehints = "none"
autodoc_member_order = "bysource"
add_module_names = False
maximum_signature_line_length = 90
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["book.css"]
html_js_files = ["fit-maths.js"]
html_show_copyright = False
html_sourcelink_suffix = ""
# Summaries are fetched page by page, which a browser forbids for files on disk.
html_show_search_summary = False
html_theme_options = {
    "top_of_page_buttons": [],
    "light_css_variables": {
        "color-brand-primary": "#00629b",
        "color-brand-content": "#00629b",
        "color-brand-visited": "#00629b",
    },
}
mathjax3_config = {"chtml": {"matchFontHeight": False, "scale": 1.1}}

# The PDF, which tools/build_pdf.py builds
numfig_format = {"figure": "Figure %s"}
latex_engine = "xelatex"
latex_documents = [("contents", "shopworn.tex", project, "The shopworn maintainers", "manual")]
latex_additional_files = ["print.sty"]
latex_domain_indices = False
latex_elements = {
    "papersize": "a4paper",
    "pointsize": "11pt",
    "extraclassoptions": "oneside,openany",
    "fncychap": "",
    "fvset": r"\fvset{fontsize=\fontsize{7.5}{9.5}\selectfont}",
    "figure_align": "H",
    "makeindex": "",
    "printindex": "",
    "preamble": r"\usepackage{print}",
    "sphinxsetup": (
        "hmargin=2.3cm, vmargin=2.5cm, TitleColor=black, InnerLinkColor={HTML}{00629b},"
        "OuterLinkColor={HTML}{00629b}, pre_border-width=0pt, pre_border-radius=0pt,"
        "verbatimhintsturnover=false, verbatimforcewraps=true"
    ),
}
