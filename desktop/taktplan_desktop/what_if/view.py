from taktplan_desktop.view import View


class WhatIfView(View):
    pass
