# An autoscaling cluster for the KubeRay operator, 1.6 or later, whose own probes need no wget.
# Put your own image's name in both places.
#   kubectl create secret generic wavebound-token --from-literal=token="$RAY_AUTH_TOKEN"
#   kubectl apply -f docker/kuberay.yaml
#   kubectl port-forward service/wavebound-head-svc 8265
#   wavebound submit JOB --address http://127.0.0.1:8265 --out /results/JOB --wait 600
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: wavebound-results
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 20Gi
---
apiVersion: ray.io/v1
kind: RayCluster
metadata:
  name: wavebound
spec:
  rayVersion: "2.61.0"
  enableInTreeAutoscaling: true
  autoscalerOptions:
    idleTimeoutSeconds: 60
    env: &token
      - name: RAY_AUTH_TOKEN
        valueFrom:
          secretKeyRef: {name: wavebound-token, key: token}
  headGroupSpec:
    rayStartParams:
      num-cpus: "0"
    template:
      spec:
        securityContext: {runAsNonRoot: true, runAsUser: 1000, fsGroup: 1000}
        containers:
          - name: head
            image: wavebound:0.1.0
            env: *token
            resources:
              requests: {cpu: "2", memory: 4Gi}
              limits: {cpu: "2", memory: 4Gi}
            volumeMounts:
              - {name: results, mountPath: /results}
        volumes:
          - name: results
            persistentVolumeClaim: {claimName: wavebound-results}
  workerGroupSpecs:
    - groupName: solvers
      replicas: 0
      minReplicas: 0
      maxReplicas: 32
      rayStartParams: {}
      template:
        spec:
          securityContext: {runAsNonRoot: true, runAsUser: 1000}
          containers:
            - name: worker
              image: wavebound:0.1.0
              env: *token
              resources:
                requests: {cpu: "4", memory: 8Gi}
                limits: {cpu: "4", memory: 8Gi}
