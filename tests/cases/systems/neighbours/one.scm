(declare (usual-integrations))
