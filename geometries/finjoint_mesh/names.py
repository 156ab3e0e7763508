"""The names of a mesh's regions and surfaces, and their numbers in files."""

# The numbers are the same in every file, because only .msh can hold the names.
REGION_TAGS = {
    "tube": 1,
    "sleeve": 2,
    "fin": 3,
    "weld": 4,
    "gap": 5,
    "lumped_joint": 6,
    "fillet": 7,
    "deposit": 8,
}
SURFACE_TAGS = {
    "bore": 11,
    "outside": 12,
    "bond": 13,
    "root": 14,
    "fillet_root": 15,
    "contact": 16,
    "insulated": 17,
    "tip": 18,
}

WALL_REGIONS = ("tube", "sleeve")
POOR_CONDUCTORS = ("gap", "deposit")
WELD_REGIONS = ("weld", "fillet")
FIN_METAL_REGIONS = ("fin", "lumped_joint", *WELD_REGIONS)
JOINT_REGIONS = ("gap", "lumped_joint", *WELD_REGIONS)
# The surfaces on which the fin and its joint meet the wall. Their sides belong to the wall's cells.
ROOT_SURFACES = ("root", "fillet_root")
# The one of those surfaces that lies under each region.
ROOT_UNDER = dict.fromkeys((*FIN_METAL_REGIONS, "gap"), "root") | {"fillet": "fillet_root"}
