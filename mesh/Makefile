# Remakes the meshes here and the small ones in ../tests/data. They are checked in, so only a change
# to a .geo file needs Gmsh (they were made with 4.8.4). New small meshes need new references:
# run ../tests/reference/make_references.

GMSH ?= gmsh
DATA := ../tests/data

# The sed drops Gmsh's record of which entity copies which: it is large, and no reader needs it.
MESH = $(GMSH) -2 -v 1 -format msh41 -setnumber size $(1) $< -o $@.tmp && \
	sed '/^\$$Periodic/,/^\$$EndPeriodic/d' $@.tmp > $@ && rm $@.tmp

.PHONY: all
all: induction_machine.msh $(DATA)/small_machine.msh

%.msh: %.geo rings.geo
	$(call MESH,1)

$(DATA)/small_machine.msh: induction_machine.geo rings.geo
	$(call MESH,4.2)
