"""What a memo's first page says of each date beyond its verdict: its effect on the portfolio, and its firmness."""

from dataclasses import replace

import core
from app.documents.blocks import Finding, Sentence, blocks_of
from app.documents.memo import Memo
from app.documents.registry import document
from app.documents.risk import bridges
from core.diagnosis import require_same_panel
from core.preparation import prepare


def completed(memo: Memo, *, check: bool = True) -> Memo:
    """The memo with the bridges and checks that its diagnosis lacks, as far as it has a panel to work them out from.

    The user's own weights get a section for each date. Equal weights, and these checks, get only a sentence.
    """
    results, brief, remarks, context = list(memo.results), list(memo.brief), list(memo.remarks), memo.context
    diagnosis = next((each for each in results if isinstance(each, core.Diagnosis)), None)
    if diagnosis is None or not (tested := [result for result in diagnosis.results if result.tested]):
        return memo
    if context.panel:
        prepared = prepare(context.panel)
        for result in tested:
            require_same_panel(prepared, result)
    given = {each.date: each for each in results if isinstance(each, core.RiskBridge)}
    lacking = [bridge for bridge in bridges(diagnosis, context) if bridge.date not in given]
    if context.weights is not None:
        after = results.index(diagnosis) + 1
        results[after:after] = lacking
    elif all(each.weights is None for each in given.values()):
        brief += lacking
    if not any(isinstance(each, core.Checks) for each in results):
        if check and context.panel:
            asked = [day for result in diagnosis.results for day in result.asked]
            checks = document(core.check(context.panel, asked, diagnosis.settings, cache=context.cache), context)
            remarks += [*blocks_of(Finding, checks.summary), *(Sentence(text, "note") for text in checks.caveats)]
        else:
            remarks.append(Sentence("Whether these findings are firm or fragile was not checked.", "note"))
    return replace(memo, results=results, brief=brief, remarks=remarks)
