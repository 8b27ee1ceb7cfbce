from taktplan_desktop.view import View


class AlternativesView(View):
    pass
