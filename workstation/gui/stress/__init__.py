"""The Stress tab: an exercise test, stage by stage."""
