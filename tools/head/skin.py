"""Turns the figure's distance field into a mesh, and sews the eyelids into it."""

import fast_simplification
import numpy as np
import trimesh
from scipy.ndimage import zoom
from skimage.measure import marching_cubes

from tools.head import lids
from tools.head.brows import brow_morphs
from tools.head.fields import gradient, length, unit
from tools.head.figure import figure
from tools.head.hairstyle import past_hairline
from tools.head.parts import Part, grid_faces, vertex_normals
from tools.head.shirt import past_neckline

LOW, HIGH = np.array([0.0, -210.0, -170.0]), np.array([120.0, 112.0, 52.0])
VOXEL = 0.9
COARSE_VOXELS = 4
HALF_TRIANGLES = 7000
FOCUS, FOCUS_RADIUS = np.array([0.0, -30.0, 10.0]), 330.0


def skin() -> Part:
    half = _decimated(_with_eye_hole(_dense_half()))
    whole = _with_lids(half).symmetric()
    whole.morphs |= brow_morphs(whole.positions, whole.normals)
    covered = (past_hairline(whole.positions) > 20) | (past_neckline(whole.positions) > 3)
    return whole.keeping(whole.faces[~covered[whole.faces].all(axis=1)])


def _dense_half() -> trimesh.Trimesh:
    """Marching cubes of the left half. Only voxels near the surface are worked out exactly."""
    step = VOXEL * COARSE_VOXELS
    counts = np.ceil((HIGH - LOW) / step).astype(int) + 1
    coarse = figure(LOW + step * np.indices(counts).reshape(3, -1).T).reshape(counts).astype(np.float32)
    volume = zoom(coarse, ((counts - 1) * COARSE_VOXELS + 1) / counts, order=1)
    near = np.abs(volume) < 0.75 * step
    batches = np.array_split(LOW + VOXEL * np.argwhere(near), 40)
    volume[near] = np.concatenate([figure(batch) for batch in batches])
    vertices, faces, _, _ = marching_cubes(volume, 0, allow_degenerate=False)
    return trimesh.Trimesh(LOW + VOXEL * vertices, faces, process=False)


def _with_eye_hole(mesh: trimesh.Trimesh) -> trimesh.Trimesh:
    in_lids = (lids.polar(mesh.vertices)[0] < 1.08) & (mesh.vertices[:, 2] > -30)
    mesh.update_faces(~in_lids[mesh.faces].any(axis=1))
    mesh.remove_unreferenced_vertices()
    return mesh


def _decimated(mesh: trimesh.Trimesh) -> trimesh.Trimesh:
    """The face is magnified meanwhile, so that it keeps more of the triangles."""
    offsets = mesh.vertices - FOCUS
    magnified = offsets / (1 + length(offsets) / FOCUS_RADIUS)[:, None]
    faces = mesh.faces
    for eagerness in (4, 5, 7):  # a gentle pass picks the best edges, but stops short
        count = min(HALF_TRIANGLES, len(faces) - 1)
        magnified, faces = fast_simplification.simplify(magnified, faces, target_count=count, agg=eagerness)
    vertices = FOCUS + magnified / (1 - length(magnified) / FOCUS_RADIUS)[:, None]
    return trimesh.Trimesh(vertices, faces, process=False)


def _with_lids(mesh: trimesh.Trimesh) -> Part:
    rings = lids.rings(lids.OPEN)
    count = len(mesh.vertices)
    positions = np.concatenate([mesh.vertices, rings.reshape(-1, 3)])
    outer_ring = np.arange(len(positions) - lids.COLUMNS, len(positions))
    patch = count + grid_faces(*rings.shape[:2], closed=True)[:, ::-1]
    faces = np.concatenate([mesh.faces, patch, _seam(positions, _eye_hole(mesh), outer_ring)])

    # The field's own normals are smoother than any mesh's, but know nothing of the lids' folds.
    normals = unit(gradient(figure, positions))
    folds = slice(count, -lids.COLUMNS)
    normals[folds] = vertex_normals(positions, faces)[folds]
    morphs = {
        name: np.concatenate([np.zeros((count, 3)), (lids.rings(shape) - rings).reshape(-1, 3)])
        for name, shape in lids.MORPHS.items()
    }
    tint = np.concatenate([np.ones((count, 3)), lids.tint()])
    return Part(positions, faces, normals, tint=tint, morphs=morphs)


def _eye_hole(mesh: trimesh.Trimesh) -> np.ndarray:
    """The vertices around the hole, in the direction of the lids' rings."""
    border = mesh.edges[trimesh.grouping.group_rows(mesh.edges_sorted, require_count=1)]
    reach, angle = lids.polar(mesh.vertices[border[:, 0]])
    on_hole = (reach < 1.35) & (mesh.vertices[border[:, 0], 2] > -30)
    following = {end: start for start, end in border[on_hole]}
    loop = [border[on_hole, 0][angle[on_hole].argmin()]]
    while len(loop) < len(following):
        loop.append(following[loop[-1]])
    return np.array(loop)


def _seam(positions: np.ndarray, outer: np.ndarray, inner: np.ndarray) -> np.ndarray:
    """Zip two loops together, always along the shorter of the two possible stitches."""
    outer, inner = list(np.append(outer, outer[0])), list(np.append(inner, inner[0]))

    def stitch(ahead: list[int], other: list[int]) -> float:
        return np.linalg.norm(positions[ahead[1]] - positions[other[0]]) if len(ahead) > 1 else np.inf

    faces = []
    while len(outer) + len(inner) > 2:
        ahead = outer if stitch(outer, inner) < stitch(inner, outer) else inner
        faces.append((inner[0], outer[0], ahead[1]))
        ahead.pop(0)
    return np.array(faces)
