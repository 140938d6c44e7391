"""The account of any result."""

from dataclasses import replace

from ...results.result import Document
from ..selection import is_rejected
from .appraisal import appraisal_account
from .cascade import cascade_account
from .compare import compare_account
from .flows import flows_account
from .parts import Account
from .run import run_account
from .sites import sites_account
from .survey import survey_account
from .sweep import sweep_account

ACCOUNTS = {
    "run": run_account,
    "compare": compare_account,
    "appraise": appraisal_account,
    "survey": survey_account,
    "flows": flows_account,
    "sweep": sweep_account,
    "sites": sites_account,
    "cascade": cascade_account,
}


def account_of(document: Document) -> Account:
    told = ACCOUNTS[document["kind"]](document)
    if not document.get("verdict_reasons"):
        return told
    # The verdict opens every output, and what would have been the headline follows it.
    verdict, *reasons = document["verdict_reasons"]
    if document["kind"] == "appraise" and is_rejected(document) and document["label"]:
        reasons.append(
            f"What follows is the appraisal of the design that the objective picks, {document['label']}."
        )
    if document["verdict"] != "build" or document["kind"] != "run":
        reasons.append(f"{told.headline}.")
    sentences = [*reasons, *told.sentences]
    return replace(told, headline=verdict.removesuffix("."), sentences=sentences, opens_with_verdict=True)
