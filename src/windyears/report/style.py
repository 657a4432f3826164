"""The pages' style sheet. It is Python so that a change to it reruns the reports."""

_PAGE = """
:root{--blue:#0072B2;--orange:#B84A00;--green:#00704F;--grey:#59636E;--line:#D8DEE4}
*{box-sizing:border-box}
body{font:16px/1.5 system-ui,sans-serif;color:#1F2328;max-width:78rem;margin:0 auto;padding:1rem;
 overflow-wrap:break-word}
h1{font-size:1.6rem;line-height:1.25;margin:0}
h2{font-size:1.3rem;margin:2.2rem 0 .6rem}h3{font-size:1.05rem;margin:1.5rem 0 .4rem}
section>h2{border-bottom:2px solid var(--blue)}
p,ul,figcaption{max-width:62rem}p,ul{margin:.6rem 0}a{color:var(--blue)}
code{font-size:.9em;overflow-wrap:anywhere}
header{display:flex;flex-wrap:wrap;gap:.4rem 1rem;align-items:center;justify-content:space-between}
.lead{margin:.3rem 0 .7rem;max-width:none;color:var(--grey);font-size:.9rem}
nav{margin:1rem 0;font-size:.9rem}nav a{margin-right:1.2rem;display:inline-block}
.finding{padding:.5rem .8rem;border-left:4px solid var(--blue);background:#EEF6FB}
.finding a,.warning a{color:inherit}
.count{padding:.15rem .8rem;border-radius:1rem;background:var(--orange);color:#FFF;
 font-weight:600;text-decoration:none}
#warnings{margin:.9rem 0;padding:.4rem .8rem;border-left:4px solid var(--orange);
 background:#FDF3EA;font-size:.88rem}
#warnings h2{font-size:1rem;margin:0}.warning{margin:.3rem 0;max-width:none}
#warnings details{border:0}
details{border-top:1px solid var(--line)}summary{cursor:pointer;color:var(--blue);padding:.4rem 0}
details[open]>summary{font-weight:600}summary h2{display:inline;font-size:1rem}
footer{margin:2.5rem 0 1rem;color:var(--grey);font-size:.85rem}
"""

# A page-wide figure would be illegible on a phone, so it keeps a width and scrolls in its frame.
_FIGURES = """
figure{margin:1.2rem 0}figcaption{font-size:.9rem;margin-bottom:.4rem}img{display:block;width:100%}
.frame{overflow-x:auto}.frame img{min-width:46rem;max-width:62rem}
.pair{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(22rem,100%),1fr));
 gap:.5rem 1.5rem;max-width:70rem}
.pair img{max-width:34rem}.swipe{display:none;color:var(--grey)}
table{border-collapse:collapse;font-size:.82rem}
th,td{padding:.2rem .45rem;border-bottom:1px solid var(--line);text-align:left;vertical-align:top}
th{vertical-align:bottom}
td{white-space:nowrap}td.long{white-space:normal;min-width:14rem}
.number{text-align:right;font-variant-numeric:tabular-nums}
@media screen and (max-width:48rem){.swipe{display:inline}}
"""

_ANSWERS = """
.answers{display:grid;grid-template-columns:repeat(4,minmax(0,1fr));gap:.8rem}
.answer{border:1px solid var(--line);border-top:4px solid var(--blue);border-radius:6px;
 padding:.6rem .8rem;font-size:.82rem;line-height:1.35}
.answer h2{font-size:1rem;margin:0 0 .3rem}.answer p{margin:.45rem 0}
.answer img{max-width:22rem;margin:.4rem 0}
.numbers{display:flex;gap:.2rem .9rem}.numbers p{flex:1;margin:0;color:var(--grey)}
.numbers b{display:block;font-size:1.9rem;line-height:1.25;color:#1F2328}
.numbers small{font-size:.85rem;font-weight:400;display:inline-block}
.good{color:var(--green)}.good::before{content:"✓ "}
.caution{color:var(--orange)}.caution::before{content:"▲ "}
@media (max-width:68rem){.answers{grid-template-columns:repeat(2,minmax(0,1fr))}}
@media screen and (max-width:38rem){.answers{grid-template-columns:minmax(0,1fr)}
 .answer{font-size:.92rem}}
"""

_PRINT = """
@page{margin:14mm}
@media print{
 html{font-size:12px}body{font-size:1rem;padding:0;print-color-adjust:exact}nav{display:none}
 details::details-content{content-visibility:visible;display:block}
 summary{list-style:none;font-weight:600;color:inherit}figure summary{display:none}
 h2,h3,summary,figcaption{break-after:avoid}
 .picture,figcaption,.answer,.finding,tr{break-inside:avoid}
 .frame{overflow:visible}.frame img{min-width:0}img{max-height:220mm;object-fit:contain}
 table{font-size:.72rem}th,td{padding:.15rem .25rem}td,td.long{white-space:normal;min-width:0}
 td:not(.number){overflow-wrap:anywhere;min-width:4em}
}
"""

STYLE = _PAGE + _FIGURES + _ANSWERS + _PRINT
