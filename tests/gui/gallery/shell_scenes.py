from floorsim.gui import starts


def opening(stage):
    stage.open(starts.opening())
