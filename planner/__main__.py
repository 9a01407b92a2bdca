from planner.cli.main import script

script()
