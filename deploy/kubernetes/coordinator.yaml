apiVersion: v1
kind: Service
metadata:
  name: driftzone
spec:
  selector: {app: driftzone-coordinator}
  # A coordinator that drains must stay in reach of the clients that wait for it.
  publishNotReadyAddresses: true
  ports:
    - {name: grpc, port: 7411}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: driftzone-coordinator
spec:
  serviceName: driftzone
  # The job store takes one coordinator.
  replicas: 1
  selector:
    matchLabels: {app: driftzone-coordinator}
  template:
    metadata:
      labels: {app: driftzone-coordinator}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Time for a last checkpoint.
      terminationGracePeriodSeconds: 300
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: coordinator
          image: driftzone
          args: [coordinator, --listen, "[::]:7411", --metrics, "[::]:9411", --state, /state, --drain-timeout, 290s]
          env:
            - {name: DRIFTZONE_LOG_FORMAT, value: json}
            - name: DRIFTZONE_TOKEN
              valueFrom:
                secretKeyRef: {name: driftzone, key: token}
          ports:
            - {name: grpc, containerPort: 7411}
            - {name: metrics, containerPort: 9411}
          # /healthz fails while the server drains, which must not get it restarted.
          readinessProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 5
          livenessProbe:
            tcpSocket: {port: grpc}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          resources:
            requests: {cpu: 500m, memory: 1Gi}
            limits: {cpu: "2", memory: 4Gi}
          volumeMounts:
            - {name: state, mountPath: /state}
  volumeClaimTemplates:
    - metadata:
        name: state
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
