"""The app as its users meet it, in Chromium."""


def test_an_empty_folder_offers_examples_and_ones_own_files(server, open_tab):
    page = open_tab(server, "/")
    page.get_by_text("Start from my own files").click()
    page.locator("[data-drop=terrain]").wait_for()
