def pytest_configure(config):
    if config.getoption("nbval", default=False):
        config.pluginmanager.import_plugin("nbval_pictures")
